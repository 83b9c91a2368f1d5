"""Which attributes and columns hold lengths and weights, in files and in other libraries' graphs."""

import re
from collections.abc import Sequence

# Other libraries' graphs are searched for these names only. Files are also searched with the patterns.
LENGTH_NAMES = ("length", "weight", "dist", "distance")
WEIGHT_NAMES = ("weight", "demand")
# A unit may follow the word "in", as in length_in_km.
_UNIT = "(?:(?:in)?(?:[kcm]?m|mi|ft|kft|nmi?|miles?|feet|(?:kilo)?met(?:er|re)s?))?"
_LENGTH = "(?:length|leng|len|distance|dist)"
_QUALIFIED_LENGTH = f"(?:edge|link|line|arc|road|segment|cable|pipe|branch|shape)?(?:{_LENGTH}|weight){_UNIT}"
_LAST_RESORT_LENGTH = "cost|km|(?:kilo)?met(?:er|re)s|miles|entfernung|länge|longueur|distancia|[cd]ij"
_QUALIFIED_WEIGHT = "(?:node|vertex)?(?:weight|demand)(?:[km]?w|[km]va|kg|t)?"


def plain_name(name: str) -> str:
    """A column's name without case, punctuation or a unit in brackets: ``Length (km)`` is ``length``."""
    return re.sub(r"(?<=.)[(\[].{0,20}[)\]]\s*$|[\W_]", "", name[:200].casefold())


def is_length_name(name: str) -> bool:
    """Whether a name is usual for lengths, perhaps with a prefix or a unit, as in ``line_length_km``."""
    return re.fullmatch(_QUALIFIED_LENGTH, plain_name(name)) is not None


def length_candidates(names: Sequence[str]) -> list[int]:
    """The attributes with the best claim to hold the lengths."""
    exact = _matching("|".join(LENGTH_NAMES), names)
    # A bare "weight" is the weakest of the exact names, and must not hide one such as length_km.
    if any(plain_name(names[index]) != "weight" for index in exact):
        return exact
    return _matching(_QUALIFIED_LENGTH, names) or _matching(_LAST_RESORT_LENGTH, names)


def weight_candidates(names: Sequence[str]) -> list[int]:
    """The attributes with the best claim to hold the weights."""
    return _matching("|".join(WEIGHT_NAMES), names) or _matching(_QUALIFIED_WEIGHT, names)


def ends_in_length(name: str) -> bool:
    """Whether the last of several words means length, as in ``Total_Length`` but not ``wavelength``."""
    starts = re.finditer(r"(?<=[\W_])|(?<=[a-z])(?=[A-Z])", name[:200])
    return any(re.fullmatch(_LENGTH + _UNIT, plain_name(name[word.start() :])) for word in starts)


def _matching(pattern: str, names: Sequence[str]) -> list[int]:
    return [index for index, name in enumerate(names) if re.fullmatch(pattern, plain_name(name))]
