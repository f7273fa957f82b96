"""Compare the spellings of one street's name, in English, Portuguese, Spanish and German."""

import re
from functools import lru_cache

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.inputs.fields import unaccented

# Commas part the groups. In each group, every word stands for the first.
_TYPES = """
    st street str strasse saint, ave avenue av avda avenida, rd road, dr drive doutor doctor, ln lane, ct court,
    pl place, cir circle, ter terrace terr, blvd boulevard, pkwy parkway pky, hwy highway, sq square, pk park,
    tpk turnpike tpke, way wy, aly alley, trl trail, cres crescent, gdns gardens, ext extension, ctr center centre,
    r rua, tv travessa trav, al alameda, pc praca pca, estr estrada est, rod rodovia, lg largo lgo, bc beco,
    c calle cl, cra carrera kr, pza plaza plz, pso paseo, cmno camino, psje pasaje pje, ctra carretera
"""
_COMPASS = (
    "n north norte, s south sul sur, e east, w west oeste, ne northeast, nw northwest, se southeast, sw southwest"
)
_OTHERS = """
    mt mount, ft fort, gen general gal gral, cel coronel cnel, prof professor profesor, pres presidente pte,
    sta santa, sto santo, pe padre, mal marechal, eng engenheiro, cap capitao capitan, sen senador, dep deputado,
    1st first, 2nd second, 3rd third, 4th fourth, 5th fifth, 6th sixth, 7th seventh, 8th eighth, 9th ninth, 10th tenth
"""
_FILLERS = {"the", "of", "de", "da", "do", "das", "dos", "del"}


def _short_forms(groups: str) -> dict[str, str]:
    """For each word, the first word of its group."""
    return {word: group.split()[0] for group in groups.split(",") for word in group.split()}


_SHORT = _short_forms(f"{_TYPES},{_COMPASS},{_OTHERS}")
OPTIONAL_WORDS = frozenset(_short_forms(f"{_TYPES},{_COMPASS}").values())  # those that people leave out


@lru_cache(65_536)
def street_key(name: str) -> str:
    """The short forms of the name's words, sorted. It is the same for `N. Main Street` and `MAIN ST NORTH`."""
    text = unaccented(name).casefold()
    text = re.sub(r"['\u2019]", "", text)
    text = re.sub(r"(?<=\w\w\w)(strasse|str)\b", " str", text)  # German joins the type to the name
    words = re.findall(r"[^\W_]+", text)
    return " ".join(sorted(_SHORT.get(word, word) for word in words if word not in _FILLERS))


def with_parts(names: Array, before: list[Array] | None = None, after: list[Array] | None = None) -> Array:
    """Add the street's type and the compass point, where a table keeps them in columns of their own.

    Args:
        names: Each row's street name.
        before: Columns of words to put in front of the names. Each goes in front of those already added.
        after: Columns of words to put behind the names, in order.
    """
    for parts in before or ():
        rows = zip(names, parts, strict=True)
        names = np.array([f"{part} {name}" if _lacks(name, part) else name for name, part in rows], object)
    for parts in after or ():
        rows = zip(names, parts, strict=True)
        names = np.array([f"{name} {part}" if _lacks(name, part) else name for name, part in rows], object)
    return names


def _lacks(name: str, part: str) -> bool:
    """Whether the part should be added. It is not if the name holds it already, beside some other word."""
    if not name or not part:
        return False
    is_included = set(street_key(part).split()) < set(street_key(name).split())
    return not is_included
