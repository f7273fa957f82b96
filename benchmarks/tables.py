"""Where results are kept, and how the docs show them."""

from collections.abc import Iterable
from pathlib import Path

RESULTS = Path(__file__).parent / "results"


def markdown(rows: Iterable[Iterable[object]]) -> str:
    lines = ["| " + " | ".join(map(str, row)) + " |" for row in rows]
    return "\n".join([lines[0], "|---" * (lines[0].count("|") - 1) + "|", *lines[1:]])
