"""The name and the unit in the heading of a column."""

import re
from functools import lru_cache
from typing import Any

from fatiguekit import check
from fatiguekit.errors import DataWarning, warn
from fatiguekit.messages import Key
from fatiguekit.units import conversion, hertz_in, is_unit, spelling, stress_factor

_NO_UNIT = {"p-p", "pk-pk", "peak to peak", "peak-to-peak", "", "-", "–", "—", "1", "none"}
# After a name and without brackets these are more often subscripts, as in S_min or sigma_m.
_SUBSCRIPTS = {"m", "n", "d", "h", "s", "v", "in", "min", "strain", "ε", "cycles", "reversals"}
_BRACKETS = str.maketrans("（）［］【】", "()[][]")


def bare_unit(unit: str) -> str:
    """The unit without the brackets around it; empty for a dash or the like."""
    name, inside = _last_brackets(unit.translate(_BRACKETS).strip())
    unit = (unit if name else inside).strip()
    return "" if unit.casefold() in _NO_UNIT else unit


@lru_cache(maxsize=256)
def split_heading(heading: str) -> tuple[str, str]:
    """The name and the unit in a heading.

    >>> split_heading("Stress [MPa]"), split_heading("f_Hz"), split_heading("S_min")
    (('Stress', 'MPa'), ('f', 'Hz'), ('S_min', ''))
    """
    heading = heading.translate(_BRACKETS).strip()
    name, inside = _last_brackets(heading)
    if name != heading and not name.endswith(("/", "sqrt")):
        return name.strip(" _,") or heading, bare_unit(inside.removeprefix("in "))
    for gap in re.finditer(r"\s+in\s+|\s*[,/]\s*|[_\s]+", heading):
        name, unit = heading[: gap.start()], heading[gap.end() :]
        timed = name.casefold() in ("t", "zeit") or name.casefold().endswith(("time", "life"))
        subscript = spelling(unit) in _SUBSCRIPTS and not timed and gap[0].strip() in ("", "_")
        more_words = re.match(r"[^\W\d_]+[_\s]+(?!per[_\s])[^\W\d_]", unit)
        if hertz_in(unit):  # "omega_rad_s" is in rad/s, but "g²/Hz" is not in Hz
            if name and not (name.endswith("per") or ("/" in gap[0] and name.endswith(("2", "²")))):
                return name, unit
        elif name and is_unit(unit) and not subscript and not more_words:
            return name, unit
    for bracket in re.finditer(r"[(\[]([^()\[\]]+)[)\]]", heading):
        if is_unit(bracket[1]):
            return " ".join(heading.replace(bracket[0], " ").split()), bracket[1]
    alone = is_unit(heading) and len(heading) > 1 and spelling(heading) not in _SUBSCRIPTS
    return heading, heading if alone else ""


def _last_brackets(text: str) -> tuple[str, str]:
    """The text before the brackets that end it, and what they hold."""
    depth = 0
    if text.endswith((")", "]")):
        for place in range(len(text) - 1, -1, -1):
            depth += (text[place] in ")]") - (text[place] in "([")
            if not depth:
                return text[:place], text[place + 1 : -1]
    return text, ""


def series_heading(values: object) -> tuple[str, str]:
    """The name and the unit in the name of a pandas Series. Other values have neither."""
    name = getattr(values, "name", None) if hasattr(values, "iloc") else None
    return split_heading(heading_of_label(name))


def heading_of_label(name: object) -> str:
    """A pandas label as a heading. The last row of several holds the unit.

    pandas numbers the columns of a table that has no header, or calls them Unnamed.
    """
    labels = name if isinstance(name, tuple | list) else [name]
    parts = [p for p in labels if isinstance(p, str) and p and not p.startswith("Unnamed: ")]
    if len(parts) > 1 and not parts[-1].endswith((")", "]")):
        parts[-1] = f"({parts[-1]})"
    return " ".join(parts)


def unit_of(values: object) -> str:
    """The unit of a Series or of a History; empty for plain numbers."""
    return series_heading(values)[1] if hasattr(values, "iloc") else getattr(values, "unit", "")


def converted(values: Any, unit: str, of: str = "the S-N curve") -> Any:
    """`values` in the `unit` `of` something else. Those with no unit are returned as they are."""
    return _times(values, conversion(unit_of(values), unit, of))


def in_one_unit(stated: str, *arguments: Any) -> tuple[str, list[Any]]:
    """The `stated` unit, or else that of the first argument that has one; and the arguments in it.

    A Series keeps its name when it is multiplied, so a stated unit replaces the first argument's
    and converts nothing that is labelled alike. Other arguments are converted from their own.
    """
    units = [unit_of(each) for each in arguments]
    if not any(units):
        return stated, list(arguments)
    unit = stated or next(filter(None, units), "")
    warn_if_relabelled(units[0], unit)
    if unit and not (stated or units[0]):
        problem = f"The first argument has no unit, and is taken to be in {unit}, as another is."
        warn(DataWarning, problem, " State the ", Key("unit"), ".", code="unclear-unit")
    if stated:
        factors = [(own != units[0] and stress_factor(own, stated)) or 1.0 for own in units]
        return stated, list(map(_times, arguments, factors))
    return unit, [converted(each, unit, "another argument") for each in arguments]


def warn_if_relabelled(own: str, stated: str) -> None:
    """Warn if a `stated` unit of stress replaces another, which a Series has in its name."""
    if stress_factor(own, stated) not in (1, None):
        problem = f"The values are named as in {own}, but are taken as they stand, in {stated}."
        remedy = " If they are not converted yet, leave ", Key("unit"), " out."
        warn(DataWarning, problem, remedy, code="unclear-unit")


def _times(values: Any, factor: float) -> Any:
    """`values` multiplied by `factor`, and not copied if that is one."""
    return values if factor == 1 else check.numbers("The stresses", values) * factor
