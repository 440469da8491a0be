"""How results show themselves: in a line, as a table in a notebook, as a DataFrame and as a plot.

`plots` is imported only when a method here is called, so the compute package stays light.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import fields
from importlib import import_module
from typing import Any, NamedTuple

import numpy as np

Row = tuple[str, str]
FAMILY_NAME = {"weibull": "Weibull", "lognormal": "log-normal"}
_REPR_CHARACTERS = 160


class Fact(NamedTuple):
    """A headline answer: what it is, its value with the unit, and a few words on its meaning."""

    label: str
    value: str
    remark: str = ""


class ResultTable(NamedTuple):
    """Rows of numbers and text. Each heading carries its unit."""

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[Any]]


def number(value: Any, digits: int = 3) -> str:
    """A value as people write it: 0.0452, 1,150, 4.97e7. Text passes through."""
    if isinstance(value, str):
        return value
    if value is None or math.isnan(value):
        return "–"
    if math.isinf(value):
        return "infinite"
    if isinstance(value, int | np.integer):
        return f"{value:,}"
    rounded = float(f"{value:.{digits}g}")
    if rounded == 0 or 1e-3 <= abs(rounded) < 1e6:
        return f"{rounded:,.{max(digits, 6)}g}"
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    return f"{float(mantissa):.{digits}g}e{int(exponent)}"


def amount(values: Any, unit: str = "") -> str:
    """A number, or the span of several, with the unit."""
    if not np.size(values):
        return "–"
    ends = dict.fromkeys(number(end(values) + 0, 4) for end in (np.min, np.max))
    return f"{' to '.join(ends)} {unit}".strip()


def headed(name: str, unit: str) -> str:
    """A column's heading, as the readers understand it."""
    return f"{name} ({unit})" if unit else name


def parameter_columns(
    values: dict[str, float], bounds: dict[str, tuple[float, float]], confidence: float
) -> dict[str, Any]:
    """A fit's parameters by their names in the code, with bounds where it has them."""
    low, high = zip(*(bounds.get(name, (np.nan, np.nan)) for name in values), strict=True)
    level = f"{100 * confidence:g} %"
    ends = {f"Lower bound, {level}": low, f"Upper bound, {level}": high}
    return {"Parameter": list(values), "Estimate": list(values.values()), **ends}


class Displayable:
    """A dataclass that prints as one short line, and shows a table as the last line of a cell."""

    def __init_subclass__(cls) -> None:
        if "__repr__" not in vars(cls):  # a dataclass keeps only a method of its own
            cls.__repr__ = Displayable.__repr__  # type: ignore[method-assign]

    def _title(self) -> str:
        return type(self).__name__

    def _rows(self) -> Iterator[Row]:
        """Labels, and values with their units; the most telling first. By default, the fields."""
        for field in fields(self):  # type: ignore[arg-type]
            if field.repr and not field.name.startswith("_"):
                yield field.name.replace("_", " ").capitalize(), _brief(getattr(self, field.name))

    def __repr__(self) -> str:
        line = ""
        for label, value in self._rows():
            if line and len(line) + len(label) + len(value) > _REPR_CHARACTERS:
                line += "; …"
                break
            line += f"{'; ' if line else ''}{label}: {value[:_REPR_CHARACTERS]}"
        return f"<{self._title()[:80]}. {line}>"

    def _repr_html_(self) -> str:
        return str(import_module("fatiguekit.plots.markup").summary(self._title(), self._rows()))


def _brief(value: Any) -> str:
    """A field's value in a few words: an array as its span, a distribution by its median."""
    if value is None or isinstance(value, bool | str):
        return "–" if value is None else str(value)
    if isinstance(value, dict):
        return ", ".join(f"{key} {_brief(item)}" for key, item in list(value.items())[:8]) or "–"
    if hasattr(value, "dist") and hasattr(value, "median"):
        return f"{value.dist.name} with a median of {amount(value.median())}"
    if isinstance(value, list | tuple) and not all(isinstance(v, int | float) for v in value):
        return f"{len(value):,} items"
    if isinstance(value, int | float | list | tuple | np.ndarray | np.number):
        values = np.asarray(value, float if np.asarray(value).dtype == bool else None)
        return amount(values) + f" ({values.size:,} values)" * (values.size > 2)
    return repr(value)[:_REPR_CHARACTERS]


class Plottable(Displayable):
    """A `Displayable` that also has data and a picture. `plots/objects.py` draws each kind."""

    def _columns(self) -> dict[str, Any]:
        """The columns of `to_frame`, by their headings."""
        raise NotImplementedError

    def to_frame(self) -> Any:
        """The data as a pandas DataFrame, with the units in its headings.

        >>> import fatiguekit as fk
        >>> fk.History([5, -3], 10, unit="MPa").to_frame().columns.tolist()
        ['Time (s)', 'Stress (MPa)']
        """
        import pandas as pd

        return pd.DataFrame(self._columns())

    def chart(self, *arguments: Any, **options: Any) -> Any:
        """The picture of `plot` as a `Chart`, which has a caption and redraws fastest.

        Args:
            arguments, options: those of `plot`, without its `label`.

        >>> import fatiguekit as fk
        >>> fk.History([5, -3], 10, unit="MPa").chart().y.label
        'Stress (MPa)'
        """
        return import_module("fatiguekit.plots.objects").chart(self, *arguments, **options)

    def plot(self, *, label: str = "") -> Any:
        """The picture as a HoloViews object. `*` overlays two, and `+` sets them side by side.

        Args:
            label: tells it from others in an overlay, where it then takes the next colour.

        >>> import fatiguekit as fk
        >>> fk.History([5, -3], 10).plot().dimension_values("y").tolist()
        [5.0, -3.0]
        """
        return self._plot(label)

    def _plot(self, label: str, *arguments: Any) -> Any:
        return import_module("fatiguekit.plots.objects").plot(self, label, *arguments)
