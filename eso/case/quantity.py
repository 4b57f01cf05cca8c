"""Numbers as people type them: "1.2 m", "4,000 psi", "14 ft 8 in", "37,6", "0.25 %".

The arithmetic is in fractions, so "4000 psi" is exactly the 4 ksi that a clean file gives.
"""

import re
import unicodedata
from fractions import Fraction

from eso.case import limits
from eso.case.issues import excerpt
from eso.errors import InvalidValue
from eso.units import label

LONGEST = 80  # characters

_INCH = Fraction("25.4")
_KGF = Fraction("9.80665")
_LBF = Fraction("0.45359237") * _KGF

# Sizes in mm and N. A mass stands for its weight, as in kg/cm² and kg/m³.
_LENGTHS = {
    "mm millimetre millimeter": Fraction(1),
    "cm centimetre centimeter": Fraction(10),
    "m metre meter": Fraction(1000),
    'in inch inches "': _INCH,
    "ft foot feet '": 12 * _INCH,
}
_FORCES = {
    "n newton": Fraction(1),
    "dan": Fraction(10),
    "kn kilonewton": Fraction(1000),
    "mn meganewton": Fraction(10**6),
    "lb lbf pound": _LBF,
    "k kip": 1000 * _LBF,
    "kg kgf": _KGF,
    "t tf tonne": 1000 * _KGF,
}
_SHORT = {
    "pa": "n/m2",
    "kpa": "kn/m2",
    "mpa": "n/mm2",
    "gpa": "kn/mm2",
    "psi": "lb/in2",
    "ksi": "kip/in2",
    "psf": "lb/ft2",
    "ksf": "kip/ft2",
    "plf": "lb/ft",
    "klf": "kip/ft",
    "pcf": "lb/ft3",
    "kcf": "kip/ft3",
    "sqin": "in2",
    "sqmm": "mm2",
}
_PLAIN = {"%": ("ratio", Fraction(1, 100))} | dict.fromkeys(
    ("°", "deg", "degree", "degrees"), ("angle", Fraction(1))
)
_DIMENSIONS = {  # by the powers of force and length
    (0, 1): "length",
    (0, 2): "area",
    (1, 0): "force",
    (1, -1): "intensity",
    (1, -2): "stress",
    (1, -3): "unit_weight",
}
_MEASURED_AS = {"stiffness": "intensity"}
NAMES = {
    "length": "a length",
    "area": "an area",
    "force": "a force",
    "intensity": "a force per length",
    "moment": "a moment",
    "stiffness": "a force per displacement",
    "stress": "a stress",
    "unit_weight": "a weight per volume",
    "angle": "an angle",
    "ratio": "a plain number",
}
USUAL_UNITS = {
    "length": "mm, cm, m, in or ft",
    "area": "mm2, cm2 or in2",
    "force": "N, kN, MN, lb, kip or tf",
    "intensity": "kN/m, N/mm, kip/ft or lb/ft",
    "moment": "kNm, Nmm, kip-ft, kip-in or lb-ft",
    "stiffness": "kN/mm, kN/m, MN/m, kip/in or kip/ft",
    "stress": "MPa, GPa, N/mm2, psi or ksi",
    "unit_weight": "kN/m3, kg/m3 or lb/ft3",
    "angle": "degrees",
    "ratio": "no unit, or %",
}
_TONS = dict.fromkeys(("ton", "tons"), "it in kN, in kip or, for tonnes, in tf")
_AMBIGUOUS = {"SI": _TONS | {"k": "kN or kip"}, "US": _TONS | {"t": _TONS["ton"]}}

_SIGNS = str.maketrans("−–‐‑’‘′´”“″⁄", "----''''\"\"\"/")
_MIXED = r"(?:[0-9]+[ -])?[0-9]+/[0-9]+"
_DECIMAL = r"(?:[0-9]{1,3}(?:[ _][0-9]{3})+(?![0-9]))?[0-9.,]*(?:e[+-]?[0-9]{1,3})?"
_QUANTITY = re.compile(rf"(?P<number>{_MIXED}|(?=[.,]?[0-9]){_DECIMAL}) ?(?P<unit>[^0-9., ].*)?")
_FEET_AND_INCHES = re.compile(
    r"(?P<feet>[0-9]+) ?(?:'|ft\.?|foot|feet) ?-? ?"
    rf"(?P<inches>{_MIXED}|[0-9]{{1,2}}(?:\.[0-9]+)?) ?(?:\"|in\.?|inch|inches)?"
)


class Unreadable(InvalidValue):
    """The text is not a quantity of the wanted kind. The message says why, and what to write."""


def read_quantity(text: str, dimension: str, system: str) -> float:
    """The value in the system's unit for that dimension. A number with no unit is in that unit."""
    if len(text) > LONGEST:
        raise Unreadable(f"{excerpt(text)} is too long to be a number.")
    clean = _plain(text)
    if dimension == "stress" and re.match(r"(l?c|k|m|b|s|fe|gr|grade)[ .-]*[0-9]", clean):
        raise Unreadable(
            f"{excerpt(text)} is a grade.",
            'Give its strength, which for concrete is that of a cylinder: "30 MPa" for C30/37, '
            'or "60 ksi" for Grade 60.',
        )
    if ";" in clean:
        raise Unreadable(
            f"{excerpt(text)} has a semicolon.", "Part values with commas: [0, -97.5]."
        )
    sign = -1 if clean.startswith("-") else 1
    number, unit = _split(re.sub(r"^[+-] ?", "", clean), text, dimension)
    if meanings := _AMBIGUOUS[system].get(unit.partition("/")[0].strip(" .")):
        raise Unreadable(f"The unit of {excerpt(text)} has several meanings.", f"Write {meanings}.")
    if unit:
        found, size = _unit(unit) or ("", Fraction(1))
        usual = USUAL_UNITS.get(dimension, label(system, dimension))
        if not found:
            raise Unreadable(f"The unit of {excerpt(text)} is not known.", f"Use {usual}.")
        if found != _MEASURED_AS.get(dimension, dimension):
            wanted = NAMES.get(dimension, dimension)
            raise Unreadable(f"{excerpt(text)} is {NAMES[found]}, not {wanted}.", f"Use {usual}.")
        number *= size / unit_size(label(system, dimension))
    if number > limits.NUMBER:
        raise Unreadable(f"{excerpt(text)} is too large. The limit is {limits.NUMBER:g}.")
    return float(sign * number)


def unit_size(name: str) -> Fraction:
    """The size of a known unit, in N and mm."""
    found = _unit(_plain(name))
    return found[1] if found else Fraction(1)


def _plain(text: str) -> str:
    text = re.sub(r"(?<=[0-9])(?=[¼-¾⅐-⅞])", " ", text)  # else 1½ would become 11/2
    text = re.sub(r"(?<=[0-9])(?=[²³¹⁰-⁹])", "^", text)  # and 10³ would become 103
    text = unicodedata.normalize("NFKC", text.replace("º", "°").translate(_SIGNS))
    return " ".join(text.translate(_SIGNS).replace("''", '"').casefold().split())


def _split(clean: str, text: str, dimension: str) -> tuple[Fraction, str]:
    if match := _FEET_AND_INCHES.fullmatch(clean):
        inches = _number(match["inches"], text, "in")
        if inches >= 12:
            raise Unreadable(f"{excerpt(text)} has 12 inches or more after the feet.", "Check it.")
        return 12 * int(match["feet"]) + inches, "in"
    if match := _QUANTITY.fullmatch(clean):
        unit = match["unit"] or ""
        if "/" in match["number"] and dimension != "ratio" and not unit:
            raise Unreadable(
                f"{excerpt(text)} is a fraction with no unit.", 'Write as in "3/4 in".'
            )
        return _number(match["number"], text, unit), unit
    raise Unreadable(f"{excerpt(text)} is not a number.", "Write one, with or without its unit.")


def _number(digits: str, text: str, unit: str) -> Fraction:
    try:
        if "/" in digits:
            *whole, part = re.split("[ -]", digits)
            if whole and Fraction(part) >= 1:
                raise Unreadable(f"{excerpt(text)} is not a whole number and a proper fraction.")
            return sum(map(int, whole)) + Fraction(part)
        return Fraction(_with_point(re.sub("[ _]", "", digits), text, unit))
    except Unreadable:
        raise
    except (ValueError, ZeroDivisionError):
        raise Unreadable(f"{excerpt(text)} is not a number.", "Write it as in 1200.5.") from None


def _with_point(digits: str, text: str, unit: str) -> str:
    """The digits with a decimal point and no thousands separators."""
    # Those who work in pounds write a decimal point, so their comma parts thousands.
    in_pounds = re.match("psi|psf|pcf|plf|lb|pound", unit)
    if re.fullmatch(r"[1-9][0-9]{0,2},[0-9]{3}", digits) and not in_pounds:
        raise Unreadable(
            f"The comma in {excerpt(text)} could be a decimal comma or part thousands.",
            f"Write {digits.replace(',', '.')} or {digits.replace(',', '')}.",
        )
    if re.fullmatch(r"[1-9][0-9]{0,2}(,[0-9]{3})+(\.[0-9]*)?", digits):
        return digits.replace(",", "")
    if re.fullmatch(r"[1-9][0-9]{0,2}((\.[0-9]{3})+,[0-9]+|(\.[0-9]{3}){2,})", digits):
        digits = digits.replace(".", "")
    return digits.replace(",", ".")


def _unit(name: str) -> tuple[str, Fraction] | None:
    """The dimension and size of a length, a force, a moment or a force over a power of a length."""
    name = re.sub(r"[ .^]|\*\*", "", name.replace(" per ", "/"))
    if name in _PLAIN:
        return _PLAIN[name]
    name = _SHORT.get(name, name)
    above, slash, below = name.partition("/")
    force = _size(above, _FORCES)
    if force and not slash:
        return "force", force
    length = below if slash else name
    power = int(length[-1]) if length[-1:] in ("2", "3") else 1
    size = _size(length[:-1] if power > 1 else length, _LENGTHS)
    if size is None or (slash and force is None):
        return None if slash else _moment(name)
    dimension = _DIMENSIONS.get((1, -power) if slash else (0, power))
    return (dimension, force / size**power if force else size**power) if dimension else None


def _moment(name: str) -> tuple[str, Fraction] | None:
    """A force and a length in either order, as in kNm, kN·m and ft-kip."""
    name = re.sub("[-*·⋅∙×]", "", name)
    for cut in range(1, len(name)):
        for force, length in ((name[:cut], name[cut:]), (name[cut:], name[:cut])):
            strength, arm = _size(force, _FORCES), _size(length, _LENGTHS)
            if strength is None or arm is None:
                continue
            # A bare k is a kip only beside feet or inches, and a bare t a tonne only if not.
            if force != ("t" if arm % _INCH == 0 else "k"):
                return "moment", strength * arm
    return None


def _size(name: str, table: dict[str, Fraction]) -> Fraction | None:
    singular = name.removesuffix("s") if len(name) > 2 else name
    found = (size for names, size in table.items() if {name, singular} & set(names.split()))
    return next(found, None)
