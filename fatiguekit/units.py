"""Units as people write them, and the factors between them."""

import re
import unicodedata

from fatiguekit.errors import DataWarning, InputError, warn

_PSI = 6894.757293168362
_PASCALS = {
    **{"pa": 1.0, "n/m2": 1.0, "kpa": 1e3, "kn/m2": 1e3, "gpa": 1e9, "kn/mm2": 1e9},
    **dict.fromkeys(["mpa", "n/mm2", "nmm-2", "mn/m2", "мпа"], 1e6),
    **{"psi": _PSI, "lbf/in2": _PSI, "ksi": 1e3 * _PSI, "kpsi": 1e3 * _PSI},
}
_STRAINS = {
    **dict.fromkeys(["um/m", "ue", "uε", "ueps", "ustrain", "ustr", "uin/in", "ppm"], 1e-6),
    **dict.fromkeys(["microstrain", "microstrains", "micro-strain", "microepsilon"], 1e-6),
    **dict.fromkeys(["mm/m", "millistrain", "mε", "‰"], 1e-3),
    **dict.fromkeys(["%", "percent", "pct", "%strain"], 1e-2),
    **dict.fromkeys(["mm/mm", "m/m", "in/in", "strain", "ε"], 1.0),
}
_SECONDS = {
    **dict.fromkeys(["s", "sec", "secs", "second", "seconds", "sek"], 1.0),
    **dict.fromkeys(["ms", "msec", "millis", "millisecond", "milliseconds"], 1e-3),
    **dict.fromkeys(["us", "usec", "micros", "microsecond", "microseconds"], 1e-6),
    **dict.fromkeys(["ns", "nanoseconds"], 1e-9),
    **dict.fromkeys(["min", "mins", "minute", "minutes"], 60.0),
    **dict.fromkeys(["h", "hr", "hrs", "hour", "hours"], 3600.0),
    **dict.fromkeys(["d", "day", "days"], 86400.0),
}
_HERTZ = {
    **dict.fromkeys(["hz", "hertz", "cps", "1/s", "s-1", "cycles/s"], 1.0),
    **dict.fromkeys(["rad/s", "rad/sec", "rads-1", "radians/s"], 0.15915494309189535),
    **{"khz": 1e3, "rpm": 1 / 60, "cpm": 1 / 60, "1/min": 1 / 60},
}
_CYCLES = {
    **dict.fromkeys(["cycles", "cycle", "n"], 1.0),
    **dict.fromkeys(["kcycles", "kilocycles", "thousands"], 1e3),
    **dict.fromkeys(["mcycles", "megacycles", "millions"], 1e6),
    "reversals": 0.5,
}
_OTHERS = re.compile(
    r"[km]?n([·*.-]?m)?|lbf?|kips?|[ucmk]?m|in|inch(es)?|ft|g|m/s(ec)?2?|m?v|deg|°c?|bar|db"
    r"|(k|kilo|m|mega)?cycles|thousands|millions|reversals"
    r"|.+(/|per)(√|sqrt)?\(?(k?hz|rad/s)\)?|.+2[·*.]?s/rad"
)
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789-")


def plain(text: str) -> str:
    """The text in one spelling: no full-width forms, and powers written with ^."""
    text = re.sub("[⁰¹²³⁴-⁹⁻]+", lambda m: "^" + m[0].translate(_SUPERSCRIPTS), text)
    return unicodedata.normalize("NFKC", text).replace("**", "^").replace("−", "-")


def spelling(unit: str) -> str:
    """A unit in lower case with no spaces, by which it is looked up."""
    key = re.sub(r"[ _]per[ _]", "/", plain(unit).casefold())
    return re.sub(r"[\s^]", "", key).replace("μ", "u").replace("rad_s", "rad/s")


def stress_factor(from_unit: str, to_unit: str) -> float | None:
    """What to multiply a stress by to change its unit; None unless both are stress units.

    Letter case is free, except that "mPa" may be a slip or a millipascal and is not known.

    >>> stress_factor("GPa", "N/mm²"), stress_factor("kN", "MPa")
    (1000.0, None)
    """
    old, new = (
        None if _may_be_millipascal(u) else _PASCALS.get(spelling(u)) for u in (from_unit, to_unit)
    )
    return old / new if old and new else None


def _may_be_millipascal(unit: str) -> bool:
    return unit.strip() == "mPa"


def strain_factor(unit: str) -> float | None:
    """The strain that one of `unit` stands for, or None if it is no unit of strain."""
    return _STRAINS.get(spelling(unit))


def is_strain(unit: str) -> bool:
    return strain_factor(unit) is not None


def seconds_in(unit: str) -> float | None:
    """The seconds in one of `unit`, or None if it is no unit of time."""
    return _SECONDS.get(spelling(unit))


def hertz_in(unit: str) -> float | None:
    """The hertz in one of `unit`, or None if it is no unit of frequency."""
    return _HERTZ.get(spelling(unit))


def is_unit(text: str) -> bool:
    """True if `text` is a unit that the package knows, even one that it cannot convert."""
    if len(text) > 40:
        return False
    key = spelling(text)
    known = any(key in units for units in (_PASCALS, _STRAINS, _SECONDS, _HERTZ))
    return known or _OTHERS.fullmatch(key) is not None


def factor_between(unit: str, wanted: str) -> float | None:
    """The factor between two units of stress, time, frequency, life or spectral density, or None.

    >>> factor_between("min", "s"), factor_between("kcycles", "cycles"), factor_between("kN", "MPa")
    (60.0, 1000.0, None)
    """
    if spelling(unit) == spelling(wanted) and _may_be_millipascal(unit) == _may_be_millipascal(
        wanted
    ):
        return 1.0
    for sizes in (_SECONDS, _HERTZ, _CYCLES):
        if (old := sizes.get(spelling(unit))) and (new := sizes.get(spelling(wanted))):
            return old / new
    given, needed = (re.fullmatch(r"(\w+)\^?2\s*/\s*\(?(.+?)\)?", plain(u)) for u in (unit, wanted))
    if given and needed:
        load, band = (factor_between(given[part], needed[part]) for part in (1, 2))
        return load and band and load**2 / band
    return stress_factor(unit, wanted)


def conversion(unit: str, wanted: str, of: str = "the S-N curve", what: str = "load") -> float:
    """The factor from `unit`, that of `what`, to the `wanted` unit, that `of` something else.

    It is 1 if either is not stated. Known units that cannot be converted are refused, and unknown
    ones are taken to be the same, with a warning. So are "mPa" and "MPa".
    """
    if not unit or not wanted or unit == wanted:
        return 1.0
    if (factor := stress_factor(unit, wanted)) is not None:
        return factor
    spelt_alike = spelling(unit) == spelling(wanted)
    if spelt_alike and _may_be_millipascal(unit) == _may_be_millipascal(wanted):
        return 1.0
    clash = f"The {what} is in {unit}, but {of} is in {wanted}."
    if is_strain(unit):
        remedy = "Turn the strain into stress: read it with a modulus."
        raise InputError(f"{clash} {remedy}", code="unit-mismatch")
    if is_unit(unit) and is_unit(wanted) and not spelt_alike:
        remedy = f"Convert the {what}, and give it the unit {wanted}."
        raise InputError(f"{clash} {remedy}", code="unit-mismatch")
    warn(DataWarning, f"{clash} They are taken to be the same.", code="unclear-unit")
    return 1.0
