"""A chart: named layers of data on two axes.

It is cheap to make, so one function serves the first drawing, every redraw, the report and the
CSV download. Each layer gives its HoloViews element, and the columns that update it in place.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from fatiguekit._checks import Array
from fatiguekit.plots.theme import COLOUR_MAP, DASHES, GUIDE, Style


@dataclass(frozen=True)
class Axis:
    """`label` names the quantity and its unit. Without `limits` the axis follows the data."""

    label: str
    log: bool = False
    limits: tuple[float, float] | None = None
    ticks: Mapping[float, str] | None = None


@dataclass(frozen=True, eq=False)
class Layer:
    """A layer without a `label`, or without data, stays out of the legend."""

    label: str = field(default="", kw_only=True)
    style: Style = field(default=Style(), kw_only=True)

    def columns(self) -> dict[str, Any]:
        raise NotImplementedError

    def element(self, hv: Any) -> Any:
        """An element of this layer's look. Its data are replaced by `columns` once rendered."""
        raise NotImplementedError

    def _stroke(self) -> dict[str, Any]:
        s = self.style
        return {
            "color": s.color,
            "line_width": s.width,
            "line_dash": DASHES[s.dash] or "solid",
            "alpha": s.alpha,
        }


def _floats(**columns: ArrayLike) -> dict[str, Array]:
    """Equally long columns. A value that is not finite leaves a gap."""
    arrays = np.broadcast_arrays(*(np.atleast_1d(np.asarray(c, float)) for c in columns.values()))
    return {k: np.where(np.isfinite(a), a, np.nan) for k, a in zip(columns, arrays, strict=True)}


@dataclass(frozen=True, eq=False)
class Line(Layer):
    """A curve. NaN separates several curves of one look."""

    x: ArrayLike
    y: ArrayLike

    def columns(self) -> dict[str, Any]:
        return _floats(x=self.x, y=self.y)

    def element(self, hv: Any) -> Any:
        return hv.Curve([(1, 1)]).opts(**self._stroke())


@dataclass(frozen=True, eq=False)
class Points(Line):
    def element(self, hv: Any) -> Any:
        s = self.style
        return hv.Scatter([(1, 1)]).opts(
            color=s.color,
            marker=s.marker,
            size=s.size,
            line_width=1.5,
            line_alpha=s.alpha,
            fill_alpha=0 if s.hollow else s.alpha,
        )


@dataclass(frozen=True, eq=False)
class Band(Layer):
    """The area between two curves, at a quarter of the style's opacity."""

    x: ArrayLike
    low: ArrayLike
    high: ArrayLike

    def columns(self) -> dict[str, Any]:
        x, low, high = _floats(x=self.x, low=self.low, high=self.high).values()
        keep = np.isfinite(x + low + high)
        x, low, high = x[keep], low[keep], high[keep]
        return {"x": np.append(x, x[::-1]), "y": np.append(low, high[::-1])}

    def element(self, hv: Any) -> Any:
        look = {"color": self.style.color, "fill_alpha": self.style.alpha / 4, "line_alpha": 0}
        return hv.Area([(1, 1), (2, 1)]).opts(**look)


@dataclass(frozen=True, eq=False)
class Bars(Layer):
    left: ArrayLike
    right: ArrayLike
    bottom: ArrayLike
    top: ArrayLike

    def columns(self) -> dict[str, Any]:
        return _floats(left=self.left, right=self.right, bottom=self.bottom, top=self.top)

    def element(self, hv: Any) -> Any:
        look = {"color": self.style.color, "fill_alpha": 0.8 * self.style.alpha, "line_alpha": 0}
        return hv.Rectangles([(1, 1, 2, 2)]).opts(**look)


@dataclass(frozen=True, eq=False)
class Rule(Layer):
    """Lines right across the plot, at the given values of one axis."""

    axis: Literal["x", "y"]
    at: ArrayLike
    style: Style = field(default=GUIDE, kw_only=True)

    def columns(self) -> dict[str, Any]:
        return _floats(**{self.axis: self.at})

    def element(self, hv: Any) -> Any:
        return (hv.VLines if self.axis == "x" else hv.HLines)([1]).opts(**self._stroke())


@dataclass(frozen=True, eq=False)
class Notes(Layer):
    """Words on the plot."""

    x: ArrayLike
    y: ArrayLike
    text: Sequence[str]
    align: Literal["left", "center", "right"] = "left"
    style: Style = field(default=GUIDE, kw_only=True)

    def columns(self) -> dict[str, Any]:
        return {**_floats(x=self.x, y=self.y), "Label": list(self.text)}

    def element(self, hv: Any) -> Any:
        return hv.Labels([(1, 1, "")]).opts(
            text_color=self.style.color,
            text_align=self.align,
            text_baseline="bottom",
            text_font_size="13px",
        )


@dataclass(frozen=True, eq=False)
class Field(Layer):
    """A colour map of `values[row, column]`, rows rising in y. NaN is clear.

    With a `label` it has a colour bar of that name.
    """

    x_limits: tuple[float, float]
    y_limits: tuple[float, float]
    values: ArrayLike
    log: bool = False

    def columns(self) -> dict[str, Any]:
        (left, right), (bottom, top) = self.x_limits, self.y_limits
        extent = {"x": [left], "y": [bottom], "dw": [right - left], "dh": [top - bottom]}
        return {"image": [np.asarray(self.values, np.float32)], **extent}

    def element(self, hv: Any) -> Any:
        return hv.Image(np.array([[1.0, 2], [3, 4]]), bounds=(1, 1, 2, 2)).opts(
            cmap=COLOUR_MAP,
            logz=self.log,
            alpha=self.style.alpha,
            colorbar=bool(self.label),
            clabel=self.label,
        )


@dataclass(frozen=True, eq=False)
class Chart:
    """Layers are drawn in order, the last on top."""

    title: str
    x: Axis
    y: Axis
    layers: Mapping[str, Layer]
    caption: str = ""
    """A sentence under the plot on how to read it."""
    height: int = 340

    def rows(self) -> list[tuple[str, str, str, float, str, float]]:
        """The curves and points as rows of (chart, series, x name, x, y name, y)."""
        return [
            (self.title, layer.label or key, self.x.label, x, self.y.label, y)
            for key, layer in self.layers.items()
            if isinstance(layer, Line)
            for x, y in zip(*layer.columns().values(), strict=True)
            if np.isfinite(x + y)
        ]
