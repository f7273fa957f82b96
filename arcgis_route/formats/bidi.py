"""Names that run from right to left, within sentences that do not.

fpdf2 sets such a name rightly only while it has no digits: it would put the number of "Street 12" at the wrong end.
"""

import re
import unicodedata
from typing import NamedTuple

# Unicode's classes, each as one letter: right to left, left to right, a digit, or a sign within a number.
_LETTERS = {"R": "r", "AL": "r", "L": "l", "EN": "d", "AN": "d", "CS": "s", "ES": "s", "NSM": "m"}
_NAME = re.compile(r"r(?:[^l]*[rd])?m*")
_NUMBER_OR_WORDS = re.compile(r"d+(?:sd+)*|[^d]+")


class Run(NamedTuple):
    text: str
    is_right_to_left: bool


def visual_runs(text: str) -> list[Run]:
    """The parts of a line that each have one direction, from the left of the page to the right."""
    classes = "".join(_LETTERS.get(unicodedata.bidirectional(character), " ") for character in text)
    runs = []
    done = 0
    for name in _NAME.finditer(classes):
        runs.append(Run(text[done : name.start()], False))
        for part in reversed(list(_NUMBER_OR_WORDS.finditer(classes, *name.span()))):
            runs.append(Run(text[part.start() : part.end()], not part[0].startswith("d")))
        done = name.end()
    runs.append(Run(text[done:], False))
    return [run for run in runs if run.text]
