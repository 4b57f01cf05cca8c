"""Recognise a key or a choice however it is spelt, and suggest one where it is misspelt."""

import difflib
import re
import unicodedata
from collections.abc import Iterable

# Other spellings of the same word. These are read as that word.
_SAME = {
    "yx": "xy",
    "metric": "si",
    "imperial": "us",
    **{f"aci318m{year}": f"aci318{year}" for year in ("05", "11", "14", "19")},
    "ec2": "en199211",
    "eurocode2": "en199211",
    "en1992": "en199211",
    "aashto": "aashtolrfd",
    "optimisation": "optimise",
    "poissonsratio": "poisson",
    "poissonratio": "poisson",
}

# Words that probably mean a key, though not surely enough to be read as it.
_LIKELY = {
    "fck": "fc",
    "strength": "fc",
    "fyk": "fy",
    "yield": "fy",
    "ec": "E",
    "es": "E",
    "modulus": "E",
    "nu": "poisson",
    "density": "unit_weight",
    "holes": "openings",
    "voids": "openings",
    "radius": "diameter",
    "width": "thickness",
    "b": "thickness",
    "t": "thickness",
    "position": "at",
    "location": "at",
    "bearing": "plate",
    "mesh": "element_size",
    "meshsize": "element_size",
    "title": "name",
    "vertices": "points",
    "udl": "intensity",
    "spring": "stiffness",
    "k": "stiffness",
    "m": "moment",
    "mz": "moment",
    "interior": "inside",
    "internal": "inside",
    "pin": "xy",
    "pinned": "xy",
    "fixed": "xy",
    "roller": "y",
}


def fold(word: str) -> str:
    """The word without letter case, punctuation or American spelling."""
    word = re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", word).casefold())
    word = re.sub(r"iz(?=e|ation)", "is", word).replace("center", "centre")
    return _SAME.get(word, word)


def recognise(word: str, known: Iterable[str], plurals: bool = False) -> str | None:
    """The one known word that this is, if any."""
    known = list(known)
    if word in known:
        return word
    folded = fold(word)
    same = [name for name in known if fold(name) == folded]
    if not same and plurals and len(folded) > 2:
        same = [name for name in known if folded == fold(name) + "s" or folded + "s" == fold(name)]
    return same[0] if len(same) == 1 and folded else None


def suggest(word: str, known: Iterable[str]) -> str | None:
    """The known word that was probably meant."""
    names = {fold(name): name for name in known}
    folded = fold(word[:60])
    if _LIKELY.get(folded) in names.values():
        return _LIKELY[folded]
    swapped = [name for name in names if sorted(name) == sorted(folded)]
    close = swapped or difflib.get_close_matches(folded, names, n=1, cutoff=0.65)
    return names[close[0]] if close else None


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """A sentence to append to a message, or nothing."""
    meant = suggest(word, known)
    return f' Did you mean "{meant}"?' if meant else ""


def listed(words: Iterable[object], last: str = "or", most: int = 30) -> str:
    shown = [str(word) for word in words]
    if len(shown) > most:
        shown[most:] = [f"{len(shown) - most} more"]
    return f"{', '.join(shown[:-1])} {last} {shown[-1]}" if len(shown) > 1 else "".join(shown)
