"""The credit, beside files whose format has no place for it."""

from pathlib import Path


def write_credit(folder: Path, credit: str) -> None:
    (folder / "credit.txt").write_text(f"The files in this folder hold data from:\n{credit}\n", encoding="utf-8")
