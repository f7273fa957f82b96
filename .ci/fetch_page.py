"""Load the page at a local address with its scripts and styles, and fail if one of them is missing."""

import re
import sys
from urllib.parse import urljoin
from urllib.request import HTTPCookieProcessor, ProxyHandler, build_opener

address = sys.argv[1]
browser = build_opener(ProxyHandler({}), HTTPCookieProcessor())
page = browser.open(address, timeout=120).read().decode()
files = re.findall(r'<(?:script|link)[^>]* (?:src|href)="(?!\w+:|//)([^"]+)"', page)
if not files:
    sys.exit(f"The page names no scripts:\n{page[:500]}")
for name in files:
    browser.open(urljoin(address, name), timeout=120).close()
