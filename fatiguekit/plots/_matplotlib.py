"""A Bokeh figure's axes, marks and legend, drawn again by Matplotlib."""

import math
import textwrap
from typing import Any

import numpy as np
from bokeh import models
from bokeh.core.property.vectorization import Field, Value
from matplotlib import colors, ticker
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure

from fatiguekit.display import number
from fatiguekit.errors import InputError

_POINTS_PER_PIXEL = 0.6
_MM_PER_INCH = 25.4
_EDGES = "left", "right", "bottom", "top"
_MARKERS = {"square": "s", "diamond": "D", "triangle": "^", "inverted_triangle": "v", "x": "x"}
_MARKERS |= {"cross": "+", "plus": "P", "star": "*", "hex": "h"}


def figure(root: Any, width_mm: float, height_mm: float | None) -> Figure:
    """The Matplotlib figure for a Bokeh plot, or a grid of them."""
    title, panels = "", [(root, 0, 0)]
    if isinstance(root, models.Column):  # a layout under a title of its own
        heading, root = root.children
        title = _plain_text(heading.text.partition(">")[2].rpartition("<")[0])
    if isinstance(root, models.GridPlot):
        panels = [child[:3] for child in root.children]
    if not all(isinstance(plot, models.Plot) for plot, _, _ in panels):
        raise _unsupported("a layout inside a layout")
    rows, columns = (1 + max(panel[i] for panel in panels) for i in (1, 2))
    each = width_mm / columns
    legend_rows = max(-(-len(_legend_entries(p)) // _legend_columns(p, each)) for p, _, _ in panels)
    height = height_mm or rows * (max(0.58 * each, 62) + 4.2 * legend_rows)
    whole = Figure(figsize=(width_mm / _MM_PER_INCH, height / _MM_PER_INCH), layout="constrained")
    if title:
        whole.suptitle(title, fontweight="bold")
    parts = whole.subfigures(rows, columns, squeeze=False)
    for plot, row, column in panels:
        _draw_panel(parts[row, column], plot, each)
    return whole


def _unsupported(what: str) -> InputError:
    return InputError(
        f'save_figure cannot draw {what}. Try hv.save(…, backend="matplotlib").',
        code="unsupported-format",
    )


def _plain_text(text: Any) -> str:
    """A label's text, escaped so that Matplotlib reads no dollar sign as an equation."""
    return str(getattr(text, "text", text) or "").replace("\u200b", "").replace("$", r"\$")


def _legend_entries(plot: Any) -> list[tuple[str, str]]:
    """Each item of the legend: the id of its renderer, and its label."""
    items = [item for legend in plot.legend if legend.visible for item in legend.items]
    labels = (_plain_text(getattr(item.label, "value", "")) for item in items)
    return [(i.renderers[0].id, label) for i, label in zip(items, labels, strict=True) if label]


def _legend_columns(plot: Any, width_mm: float) -> int:
    longest = max((len(label) for _, label in _legend_entries(plot)), default=0)
    return max(1, int(width_mm / (1.6 * longest + 13)))


def _draw_panel(panel: Any, plot: Any, width_mm: float) -> None:
    axes = panel.subplots()
    for name in ("x", "y"):
        _copy_axis(axes, name, plot)
    marks = {}
    for part in (*plot.renderers, *plot.center):
        if isinstance(part, models.GlyphRenderer):
            marks[part.id] = _draw_glyph(axes, part)
        elif not isinstance(part, models.Grid | models.Legend):
            _draw_annotation(axes, part)
    if title := _plain_text(plot.title):
        panel.suptitle(textwrap.fill(title, int(width_mm / 2.2)), fontweight="bold", fontsize=10)
    entries = ((marks.get(key), text) for key, text in _legend_entries(plot))
    if shown := [entry for entry in entries if entry[0] is not None]:
        style = {"ncols": _legend_columns(plot, width_mm), "frameon": False, "fontsize": 8}
        panel.legend(*zip(*shown, strict=True), loc="outside lower center", **style)


def _copy_axis(axes: Any, name: str, plot: Any) -> None:
    span, (given, *_) = getattr(plot, f"{name}_range"), getattr(plot, f"{name}axis")
    if isinstance(given, models.CategoricalAxis | models.DatetimeAxis) or plot.extra_y_ranges:
        raise _unsupported("categories, dates or a second axis")
    is_log, axis = isinstance(given, models.LogAxis), getattr(axes, f"{name}axis")
    axes.set(**{f"{name}scale": "log" if is_log else "linear"})
    axis.set_label_text(_plain_text(given.axis_label))
    axis.set_major_formatter(lambda value, _: number(float(f"{value:.12g}") + 0, 8))
    axis.set_minor_formatter(ticker.NullFormatter())
    if np.isfinite([span.start, span.end]).all():
        axes.set(**{f"{name}lim": (span.start, span.end)})
        decades = abs(math.log10(span.end / span.start)) if is_log else math.inf
        if decades < 0.9:
            axis.set_major_locator(ticker.MaxNLocator(5, steps=[1, 2, 5, 10]))
        elif decades < 2:
            axis.set_major_locator(ticker.LogLocator(subs=(1, 2, 5)))
        elif is_log:
            axis.set_major_formatter(ticker.LogFormatterMathtext())
    if isinstance(given.ticker, models.FixedTicker):
        ticks, labels = list(given.ticker.ticks), given.major_label_overrides
        axis.set_major_locator(ticker.FixedLocator(ticks))
        axis.set_major_formatter(lambda at, _: _plain_text(labels.get(at, number(at, 8))))
        axis.set_minor_locator(ticker.NullLocator())
    if any(grid.grid_line_color for grid in getattr(plot, f"{name}grid")):
        axis.grid(True, color="0.9", linewidth=0.5)


class _Properties:
    """A glyph's properties, each a value or a column."""

    def __init__(self, glyph: Any, data: Any) -> None:
        self._glyph, self._data = glyph, data

    def __getitem__(self, name: str) -> Any:
        given = getattr(self._glyph, name)
        if isinstance(given, Field | Value):
            given = vars(given)
        if isinstance(given, dict):
            if isinstance(given.get("transform"), models.Transform):
                raise _unsupported("marks whose colour or size is mapped from their data")
            given = given.get("field", given.get("value"))
        return self._data[given] if isinstance(given, str) and given in self._data else given

    def rgba(self, part: str) -> Any:
        colour = self[f"{part}_color"]
        if np.asarray(colour).dtype.kind in "iuf":
            raise _unsupported("marks whose colour or size is mapped from their data")
        if colour is None:
            return [(0, 0, 0, 0)]
        return colors.to_rgba_array(colour, self[f"{part}_alpha"])

    def stroke(self) -> dict[str, Any]:
        width, dashes = max(_POINTS_PER_PIXEL * self["line_width"], 0.1), self["line_dash"]
        if isinstance(dashes, str) and dashes[:1].isdigit():
            dashes = list(map(int, dashes.split()))
        if not isinstance(dashes, str):
            lengths = [_POINTS_PER_PIXEL * dash / width for dash in dashes]
            dashes = (0, lengths) if lengths else "solid"
        return {"color": self.rgba("line")[0], "linewidth": width, "linestyle": dashes}

    def fill(self) -> dict[str, Any]:
        width = _POINTS_PER_PIXEL * self["line_width"]
        return {"facecolors": self.rgba("fill"), "edgecolors": self.rgba("line"), "lw": width}


def _draw_glyph(axes: Any, renderer: Any) -> Any:
    """Draw one renderer, and return what stands for it in a legend."""
    glyph = renderer.glyph
    props, kind = _Properties(glyph, renderer.data_source.data), type(glyph).__name__
    if kind == "Line":
        return axes.plot(props["x"], props["y"], **props.stroke())[0]
    if kind == "MultiLine":
        lines = zip(props["xs"], props["ys"], strict=True)
        return [None, *(axes.plot(x, y, **props.stroke())[0] for x, y in lines)][-1]
    if kind == "Scatter":
        area, marker = (_POINTS_PER_PIXEL * np.asarray(props["size"])) ** 2, str(props["marker"])
        return axes.scatter(
            props["x"], props["y"], area, marker=_MARKERS.get(marker, "o"), zorder=2, **props.fill()
        )
    if kind == "Patch":
        outline = np.transpose([props["x"], props["y"]])
        return axes.add_collection(PolyCollection([outline], **props.fill()))
    if kind == "Quad":
        x0, x1, y0, y1 = np.broadcast_arrays(*(props[k] for k in _EDGES))
        outlines = np.transpose([[x0, x1, x1, x0], [y0, y0, y1, y1]])
        return axes.add_collection(PolyCollection(list(outlines), **props.fill()))
    if kind in ("HSpan", "VSpan"):
        rule, places = (axes.axhline, props["y"]) if kind == "HSpan" else (axes.axvline, props["x"])
        return [None, *(rule(at, **props.stroke()) for at in places if np.isfinite(at))][-1]
    if kind == "Text":
        upright = {"middle": "center", "alphabetic": "baseline"}.get(b := props["text_baseline"], b)
        place = {"ha": props["text_align"], "va": upright, "clip_on": True}
        for x, y, text in zip(props["x"], props["y"], props["text"], strict=True):
            if np.isfinite(x + y):
                axes.text(x, y, _plain_text(text), color=props.rgba("text")[0], fontsize=8, **place)
        return None
    if kind == "Image":
        return _draw_image(axes, props, glyph.color_mapper, renderer)
    raise _unsupported(f"Bokeh's {kind}")


def _draw_image(axes: Any, props: _Properties, mapper: Any, renderer: Any) -> None:
    (values,), (x,), (y,), (width,), (height,) = (props[k] for k in ("image", "x", "y", "dw", "dh"))
    if np.size(values):
        scale = colors.LogNorm if isinstance(mapper, models.LogColorMapper) else colors.Normalize
        rows, columns = np.shape(values)
        mesh = axes.pcolormesh(
            np.linspace(x, x + width, columns + 1),
            np.linspace(y, y + height, rows + 1),
            values,
            cmap=colors.ListedColormap(mapper.palette),
            norm=scale(mapper.low, mapper.high),
            alpha=props["global_alpha"],
            rasterized=rows * columns > 4096,
        )
        for label in renderer.tags[:1]:
            bar = axes.figure.colorbar(mesh, label=_plain_text(label))
            _number_colour_bar(bar.ax.yaxis, mapper)


def _number_colour_bar(axis: Any, mapper: Any) -> None:
    axis.set_major_formatter(lambda value, _: number(value, 4))
    is_narrow = mapper.low > 0 and mapper.high / mapper.low < 10
    axis.set_minor_formatter((lambda v, _: number(v, 4)) if is_narrow else ticker.NullFormatter())


def _draw_annotation(axes: Any, part: Any) -> None:
    props = _Properties(part, {})
    if isinstance(part, models.Span):
        rule = axes.axvline if part.dimension == "height" else axes.axhline
        rule(part.location, **props.stroke())
    elif isinstance(part, models.BoxAnnotation):
        paint = {"color": props.rgba("fill")[0], "linewidth": 0}
        if isinstance(part.left, int | float):
            axes.axvspan(part.left, part.right, **paint)
        else:
            axes.axhspan(part.bottom, part.top, **paint)
    elif isinstance(part, models.Slope):
        left, right = axes.get_xlim()
        ends = np.linspace(left, right, 200)
        axes.plot(ends, part.y_intercept + part.gradient * ends, **props.stroke())
    else:
        raise _unsupported(f"Bokeh's {type(part).__name__}")
