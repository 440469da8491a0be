"""A chart: named layers of data on two axes.

It is cheap to make, so one function serves the first drawing, every redraw, the report and the
CSV download. `Chart.plot` gives it as HoloViews elements, and each layer the columns that update
its element in place.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from importlib import import_module
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from fatiguekit.check import Array
from fatiguekit.plots.theme import COLOUR_MAP, DASHES, GUIDE, Style


@dataclass(frozen=True)
class Axis:
    """`label` names the quantity and its unit. Without `limits` the axis follows the data.

    Args:
        label: such as "Stress (MPa)".
        log: use a logarithmic scale.
        limits, ticks: its two ends, and the text at chosen values; in the data's unit.

    >>> Chart("A", Axis("Life (h)", log=True), Axis("Share"), {}).to_frame().columns.tolist()
    ['Series', 'Life (h)', 'Share']
    """

    label: str
    log: bool = False
    limits: tuple[float, float] | None = None
    ticks: Mapping[float, str] | None = None


@dataclass(frozen=True, eq=False)
class Layer:
    """One set of marks on a chart. Without a `label`, or data, it stays out of the legend."""

    label: str = field(default="", kw_only=True)
    style: Style = field(default=Style(), kw_only=True)

    def columns(self) -> dict[str, Any]:
        """The layer's data, by the names of the columns that its Bokeh glyph reads."""
        raise NotImplementedError

    def element(self, hv: Any) -> Any:
        """The layer as an element of the HoloViews module `hv`, with its data and its look."""
        raise NotImplementedError

    @property
    def is_empty(self) -> bool:
        return not len(next(iter(self.columns().values())))

    @property
    def in_legend(self) -> bool:
        return bool(self.label) and not self.is_empty and not isinstance(self, Field)

    def _stroke(self) -> dict[str, Any]:
        """The HoloViews options for a line in its style."""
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
    """A curve. NaN separates several curves of one look.

    Args:
        x, y: its points, in the axes' units.
        label, style: its name in the legend, and its Style.

    >>> Line([1, 2], [30, 40], label="Test").columns()["y"].tolist()
    [30.0, 40.0]
    """

    x: ArrayLike
    y: ArrayLike

    def columns(self) -> dict[str, Any]:
        return _floats(x=self.x, y=self.y)

    def element(self, hv: Any) -> Any:
        return hv.Curve(self.columns()).opts(**self._stroke())


@dataclass(frozen=True, eq=False)
class Points(Line):
    """A marker at each point.

    Args:
        x, y: in the axes' units.
        label, style: its name in the legend, and its Style.

    >>> Points([1, 2], [30, 40], label="Tests").columns()["y"].tolist()
    [30.0, 40.0]
    """

    def element(self, hv: Any) -> Any:
        s = self.style
        return hv.Scatter(self.columns()).opts(
            color=s.color,
            marker=s.marker,
            size=s.size,
            line_width=1.5,
            line_alpha=s.alpha,
            fill_alpha=0 if s.hollow else s.alpha,
        )


@dataclass(frozen=True, eq=False)
class Band(Layer):
    """The area between two curves, at a quarter of the style's opacity.

    Args:
        x, low, high: its edges, in the axes' units.
        label, style: its name in the legend, and its Style.

    >>> Band([1, 2], low=[3, 4], high=[5, 6]).columns()["y"].tolist()
    [3.0, 4.0, 6.0, 5.0]
    """

    x: ArrayLike
    low: ArrayLike
    high: ArrayLike

    def columns(self) -> dict[str, Any]:
        x, low, high = self._edges()
        return {"x": np.append(x, x[::-1]), "y": np.append(low, high[::-1])}

    def element(self, hv: Any) -> Any:
        look = {"color": self.style.color, "fill_alpha": self.style.alpha / 4, "line_alpha": 0}
        x, low, high = self._edges()
        return hv.Area((x, high, low), vdims=["y", "low"]).opts(**look)

    def _edges(self) -> tuple[Array, Array, Array]:
        x, low, high = _floats(x=self.x, low=self.low, high=self.high).values()
        keep = np.isfinite(x + low + high)
        return x[keep], low[keep], high[keep]


@dataclass(frozen=True, eq=False)
class Bars(Layer):
    """Rectangles, as of a histogram.

    Args:
        left, right, bottom, top: the edges of each, in the axes' units.
        label, style: its name in the legend, and its Style.

    >>> Bars([0, 10], [10, 20], bottom=0, top=[7, 3]).columns()["bottom"].tolist()
    [0.0, 0.0]
    """

    left: ArrayLike
    right: ArrayLike
    bottom: ArrayLike
    top: ArrayLike

    def columns(self) -> dict[str, Any]:
        return _floats(left=self.left, right=self.right, bottom=self.bottom, top=self.top)

    def element(self, hv: Any) -> Any:
        look = {"color": self.style.color, "fill_alpha": 0.8 * self.style.alpha, "line_alpha": 0}
        left, right, bottom, top = self.columns().values()
        return hv.Rectangles((left, bottom, right, top), ["x", "y", "x1", "y1"]).opts(**look)


@dataclass(frozen=True, eq=False)
class Rule(Layer):
    """Lines right across the plot, at the given values of one axis.

    Args:
        axis, at: "x" or "y", and the values in that axis's unit.
        label, style: its name in the legend, and its Style.

    >>> Rule("x", [50], label="Limit").columns()["x"].tolist()
    [50.0]
    """

    axis: Literal["x", "y"]
    at: ArrayLike
    style: Style = field(default=GUIDE, kw_only=True)

    def columns(self) -> dict[str, Any]:
        return _floats(**{self.axis: self.at})

    def element(self, hv: Any) -> Any:
        lines = hv.VLines if self.axis == "x" else hv.HLines
        return lines(self.columns()).opts(**self._stroke())


@dataclass(frozen=True, eq=False)
class Notes(Layer):
    """Words on the plot.

    Args:
        x, y: where they stand, in the axes' units.
        text, align: the words for each place, and which part of them stands there.
        label, style: its name in the legend, and its Style.

    >>> Notes([1, 2], [30, 40], ["Knee", "Limit"]).columns()["Label"]
    ['Knee', 'Limit']
    """

    x: ArrayLike
    y: ArrayLike
    text: Sequence[str]
    align: Literal["left", "center", "right"] = "left"
    style: Style = field(default=GUIDE, kw_only=True)

    def columns(self) -> dict[str, Any]:
        x, y, _ = _floats(x=self.x, y=self.y, each=np.zeros(len(self.text))).values()
        return {"x": x, "y": y, "Label": list(self.text) * (x.size if len(self.text) == 1 else 1)}

    def element(self, hv: Any) -> Any:
        return hv.Labels(self.columns()).opts(
            text_color=self.style.color,
            text_align=self.align,
            text_baseline="bottom",
            text_font_size="13px",
        )


@dataclass(frozen=True, eq=False)
class Field(Layer):
    """A colour map of `values[row, column]`, rows rising in y. NaN is clear.

    With a `label` it has a colour bar of that name.

    Args:
        x_limits, y_limits: its edges, in the axes' units.
        values: in any unit, which `label` should name.
        log: use a logarithmic scale of colour.
        label, style: the name of the colour bar, and a Style.

    >>> Field((0, 1), (0, 1), [[1, 2], [3, 40]], label="Cycles").colour_limits()
    (1.0, 40.0)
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
        (left, right), (bottom, top) = self.x_limits, self.y_limits
        rows = np.asarray(self.values, float)[::-1]
        has_area = rows.size and 0 < right - left < np.inf and 0 < top - bottom < np.inf
        image = hv.Image(rows, bounds=(left, bottom, right, top)) if has_area else hv.Image([])
        return image.opts(
            clim=self.colour_limits(),
            cmap=COLOUR_MAP,
            logz=self.log,
            alpha=self.style.alpha,
            colorbar=bool(self.label),
            clabel=self.label,
        )

    def colour_limits(self) -> tuple[float, float]:
        """The values at the two ends of the colour scale."""
        values = np.asarray(self.values, float)
        values = values[np.isfinite(values) & ((values > 0) | (not self.log))]
        low, high = (float(values.min()), float(values.max())) if values.size else (1.0, 2.0)
        return low, high if high > low else low + 1


@dataclass(frozen=True, eq=False)
class Chart:
    """Layers of data on two axes. They are drawn in order, the last on top.

    Args:
        title, caption: the words above and under the plot.
        x, y: each an Axis, which names its unit.
        layers: lines, points and the like, by name.
        height: in pixels.

    >>> Chart("A", Axis("t (s)"), Axis("S (MPa)"), {"a": Line([1, 2], [3, 4])}).to_frame().shape
    (2, 3)
    """

    title: str
    x: Axis
    y: Axis
    layers: Mapping[str, Layer]
    caption: str = ""
    """A sentence under the plot on how to read it."""
    height: int = 340

    def __repr__(self) -> str:
        return f"<Chart {self.title!r:.80}: {self.y.label[:60]} against {self.x.label[:60]}>"

    def _repr_html_(self) -> str:
        return str(import_module("fatiguekit.plots.render").figures_in_a_cell([self]))

    def to_frame(self) -> Any:
        """The curves and points as a pandas DataFrame, a row for each point.

        >>> Chart("A", Axis("t (s)"), Axis("S (MPa)"), {"a": Line([1], [3])}).to_frame()
          Series  t (s)  S (MPa)
        0      a    1.0      3.0
        """
        import pandas as pd

        rows = [(series, x, y) for _, series, _, x, _, y in self.rows()]
        return pd.DataFrame(rows, columns=["Series", self.x.label, self.y.label])

    def plot(self) -> Any:
        """The chart as a HoloViews Overlay, an element a layer, to compose and restyle.

        >>> chart = Chart("A line", Axis("x"), Axis("y"), {"line": Line([1, 2], [3, 4])})
        >>> chart.plot().get(0).dimension_values("y").tolist()
        [3.0, 4.0]
        """
        import holoviews as hv

        from fatiguekit.plots._bokeh_theme import apply_theme, escape_tex
        from fatiguekit.plots.cell import show_holoviews

        show_holoviews()
        # On each element, since the options of an Overlay are lost when it is composed.
        options: dict[str, Any] = {
            "title": escape_tex(self.title).replace("{", "{{").replace("}", "}}"),
            "width": 700,
            "height": self.height,
            "show_grid": True,
            "shared_axes": False,
            "axiswise": True,
            "fontsize": {"labels": "14px", "ticks": "13px"},
        }
        dimensions = {}
        for name, axis in (("x", self.x), ("y", self.y)):
            span = tuple(axis.limits or (None, None))  # an overlay spans those of all its parts
            dimensions[name] = hv.Dimension(name, label=escape_tex(axis.label) or name, range=span)
            options |= {f"log{name}": bool(axis.log), f"{name}label": escape_tex(axis.label)}
            if axis.ticks:
                options[f"{name}ticks"] = [
                    (at, escape_tex(text)) for at, text in axis.ticks.items()
                ]
        elements = []
        for key, layer in self.drawn_layers().items():
            element = layer.element(hv).redim(**dimensions)
            element = element.relabel(escape_tex(layer.label)) if layer.in_legend else element
            hooks = [partial(apply_theme, key)]
            elements.append(element.opts(**options, hooks=hooks, backend="bokeh"))
        return hv.Overlay(elements).opts(legend_position="right", backend="bokeh")

    def drawn_layers(self) -> dict[str, Layer]:
        """The layers, with a gap where a curve or a point has no place on a log axis."""

        def drawn(layer: Line) -> Line:
            x, y = (
                np.where(column > 0, column, np.nan) if axis.log else column
                for axis, column in zip((self.x, self.y), layer.columns().values(), strict=True)
            )
            return replace(layer, x=x, y=y)

        return {k: drawn(v) if isinstance(v, Line) else v for k, v in self.layers.items()}

    def rows(self) -> list[tuple[str, str, str, float, str, float]]:
        """The curves and points as rows of (chart, series, x name, x, y name, y).

        >>> Chart("A", Axis("t"), Axis("S"), {"a": Line([1, 2], [3, 4])}).rows()[0][:3]
        ('A', 'a', 't')
        """
        return [
            (self.title, layer.label or key, self.x.label, x, self.y.label, y)
            for key, layer in self.layers.items()
            if isinstance(layer, Line)
            for x, y in zip(*layer.columns().values(), strict=True)
            if np.isfinite(x + y)
        ]
