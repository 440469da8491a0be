"""The unit of an argument that is a stress. A pandas Series has one in its name."""

from typing import Any

from fatiguekit import check
from fatiguekit.headings import series_heading
from fatiguekit.units import conversion, stress_factor


def unit_of(values: object) -> str:
    """The unit of a Series or of a History; empty for plain numbers."""
    return series_heading(values)[1] if hasattr(values, "iloc") else getattr(values, "unit", "")


def converted(values: Any, unit: str, of: str = "the S-N curve") -> Any:
    """`values` in the `unit` `of` something else. Those with no unit are returned as they are."""
    return _times(values, conversion(unit_of(values), unit, of))


def in_one_unit(stated: str, *arguments: Any) -> tuple[str, list[Any]]:
    """The `stated` unit, or else that of the first argument that has one; and the arguments in it.

    A stated unit replaces one that cannot be converted to it, since a Series of forces keeps its
    name when it is multiplied into stresses.
    """
    units = [unit_of(each) for each in arguments]
    if stated:
        factors = [(unit and stress_factor(unit, stated)) or 1.0 for unit in units]
        return stated, list(map(_times, arguments, factors))
    unit = next(filter(None, units), "")
    return unit, [converted(each, unit, "another argument") for each in arguments]


def _times(values: Any, factor: float) -> Any:
    """`values` multiplied by `factor`, and not copied if that is one."""
    return values if factor == 1 else check.numbers("The stresses", values) * factor
