"""Compare the spellings of one street's name, in English, Portuguese, Spanish and German."""

import re
from functools import lru_cache

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.inputs.fields import unaccented

# Commas part the groups. In each group, every word stands for the first.
_TYPES = """
    st street str strasse saint, ave avenue av avda avenida aven avn, rd road, dr drive drv doutor doctor, ln lane,
    ct court crt, pl place, cir circle circ crcl, ter terrace terr tce, blvd boulevard blv boul bvd bd,
    pkwy parkway pky pkway pkw, hwy highway hiway, sq square sqr, pk park, tpk turnpike tpke, way wy, aly alley ally,
    trl trail, cres crescent crsc, gdns gardens, ext extension, ctr center centre, expy expressway expwy,
    fwy freeway frwy, loop lp, walk wlk, pde parade, xing crossing, cv cove, cct circuit,
    r rua, tv travessa trav, al alameda, pc praca pca, estr estrada est, rod rodovia, lg largo lgo, bc beco,
    c calle cl, cra carrera kr, pza plaza plz, pso paseo, cmno camino, psje pasaje pje, ctra carretera
"""
# At the end of a name, a town may use each of these for any of the types beside it.
_LOCAL_TYPES = {
    "al": "aly",
    "bl": "blvd",
    "bv": "blvd",
    "ce": "ctr",
    "ci": "cir",
    "cl": "close cir",
    "cr": "cir cres ct",
    "cs": "cres",
    "ex": "expy ext",
    "fw": "fwy",
    "gr": "grv green",
    "hw": "hwy",
    "hy": "hwy",
    "la": "ln",
    "pk": "pkwy pike",
    "pw": "pkwy",
    "py": "pkwy",
    "te": "ter",
    "tl": "trl",
    "tp": "tpk",
    "tr": "ter trl",
    "wa": "way",
    "wk": "walk",
}
_COMPASS = (
    "n north norte, s south sul sur, e east, w west oeste, ne northeast, nw northwest, se southeast, sw southwest"
)
_OTHERS = """
    mt mount, ft fort, gen general gal gral, cel coronel cnel, prof professor profesor, pres presidente pte,
    sta santa, sto santo, pe padre, mal marechal, eng engenheiro, cap capitao capitan, sen senador, dep deputado,
    grv grove, hts heights, pt point, hl hill, rdg ridge, crk creek, mnr manor, vw view, rte route,
    1 first, 2 second, 3 third, 4 fourth, 5 fifth, 6 sixth, 7 seventh, 8 eighth, 9 ninth, 10 tenth, 11 eleventh,
    12 twelfth
"""
_FILLERS = {"the", "of", "and", "de", "da", "do", "das", "dos", "del"}


def _short_forms(groups: str) -> dict[str, str]:
    """For each word, the first word of its group."""
    return {word: group.split()[0] for group in groups.split(",") for word in group.split()}


_SHORT = _short_forms(f"{_TYPES},{_COMPASS},{_OTHERS}")
TYPE_WORDS = frozenset(_short_forms(_TYPES).values())
COMPASS_WORDS = frozenset(_short_forms(_COMPASS).values())
OPTIONAL_WORDS = TYPE_WORDS | COMPASS_WORDS  # those that people leave out


@lru_cache(65_536)
def street_key(name: str) -> str:
    """The short forms of the name's words, sorted. It is the same for `N. Main Street` and `MAIN ST NORTH`."""
    return " ".join(sorted(short_words(name)))


def short_words(name: str) -> list[str]:
    """The short forms of the name's words, in their order."""
    return [_SHORT.get(word, word) for word in _words(name)]


def local_keys(name: str) -> list[str]:
    """The other keys that a name may stand for, if its type is cut short in a local way, as in `Elm Cr`."""
    words = _words(name)
    short = short_words(name)
    last = max((at for at, word in enumerate(short) if word not in COMPASS_WORDS), default=0)
    if last == 0:
        return []
    others = short[:last] + short[last + 1 :]
    return [" ".join(sorted([*others, kind])) for kind in _LOCAL_TYPES.get(words[last], "").split()]


def _words(name: str) -> list[str]:
    text = unaccented(name).casefold()
    text = re.sub(r"['\u2019]", "", text)
    text = re.sub(r"\b([ns])\.([ew])\b", r"\1\2", text)  # N.W.
    text = re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", text)  # 5th Ave is 5 Ave
    text = re.sub(r"(?<=\w\w\w)(strasse|str)\b", " str", text)  # German joins the type to the name
    return [word for word in re.findall(r"[^\W_]+", text) if word not in _FILLERS]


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
