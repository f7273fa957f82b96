"""Text for XML, which cannot hold most control characters even when escaped."""

import re
from xml.sax.saxutils import escape

_ILLEGAL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def legal(text: str) -> str:
    """The text with a replacement character for each one that XML cannot hold."""
    return _ILLEGAL.sub("\N{REPLACEMENT CHARACTER}", text)


def tag(name: str, text: object) -> str:
    """An element that holds only this text."""
    return f"<{name}>{escape(legal(str(text)))}</{name}>"
