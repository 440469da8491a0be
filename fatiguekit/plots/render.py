"""A chart as a Bokeh figure, through HoloViews, and its data set in place."""

import threading
from dataclasses import replace
from html import escape
from typing import Any

import holoviews as hv
import numpy as np
from bokeh import models
from bokeh.model import Model

from fatiguekit.plots.chart import Axis, Band, Bars, Chart, Field, Layer, Line, Points
from fatiguekit.plots.theme import DASHES

_BLANKS: dict[str, Any] = {}
_BUILDING = threading.Lock()


def render(chart: Chart) -> Any:
    """The Bokeh figure of a chart. Each renderer is named by its layer's key.

    HoloViews takes some 20 ms a layer, during which a server answers nobody. So each look is
    built once, and copied for every visitor.
    """
    with _BUILDING:
        key = repr(look(chart))
        if key not in _BLANKS:
            if len(_BLANKS) >= 200:
                del _BLANKS[next(iter(_BLANKS))]
            _BLANKS[key] = _blank(chart)
        figure = _copy(_BLANKS[key], {})
    figure.update(x_range=_range(chart.x), y_range=_range(chart.y))
    set_data(figure, chart)
    return figure


def _copy(value: Any, copies: dict[int, Any]) -> Any:
    """A deep copy of Bokeh models, with new identities."""
    if isinstance(value, Model):
        if id(value) not in copies:
            properties = value.properties_with_values(include_defaults=False)
            properties.pop("selected", None)  # read-only, and each source makes its own
            properties = _copy(properties, copies)
            if isinstance(value, models.Plot):  # a figure's constructor adds axes of its own
                copies[id(value)] = type(value)(tools=[])
                copies[id(value)].update(**properties)
            else:
                copies[id(value)] = type(value)(**properties)
        return copies[id(value)]
    if isinstance(value, dict):
        return {key: _copy(item, copies) for key, item in value.items()}
    return [_copy(item, copies) for item in value] if isinstance(value, list) else value


def _blank(chart: Chart) -> Any:
    """The figure of a chart's look. It is kept for other visitors, so it is emptied of its data."""
    plain = chart.plot().opts(
        title="", show_legend=False, xlim=(1, 10), ylim=(1, 10), backend="bokeh"
    )
    figure = hv.render(plain, backend="bokeh")
    figure.update(sizing_mode="stretch_width", width=None)
    for side in ("center", "right"):
        kept = [part for part in getattr(figure, side) if not isinstance(part, models.Legend)]
        setattr(figure, side, kept)
    for renderer in figure.renderers:
        renderer.update(selection_glyph=None, nonselection_glyph=None, muted_glyph=None)
        renderer.data_source.data = {}
    figure.update(x_range=_range(chart.x), y_range=_range(chart.y))
    for (drawn,), (grid,) in ((figure.xaxis, figure.xgrid), (figure.yaxis, figure.ygrid)):
        if isinstance(drawn.ticker, models.FixedTicker):
            grid.ticker = drawn.ticker
    _add_tools(figure, chart)
    return figure


def look(chart: Chart) -> object:
    """Two charts of equal look differ only in what `set_data` changes."""
    axes = [replace(axis, limits=axis.limits and (0, 1)) for axis in (chart.x, chart.y)]
    layers = [
        (key, type(layer), layer.style, isinstance(layer, Field) and (layer.label, layer.log))
        for key, layer in chart.layers.items()
    ]
    return axes, layers, chart.height


def set_data(figure: Any, chart: Chart) -> None:
    """Send the layers that changed. An axis that the user has zoomed is left as it is."""
    figure.name = chart.title
    layers = chart.drawn_layers()
    for renderer in figure.renderers:
        layer = layers[renderer.name]
        columns = layer.columns()
        if not _same(columns, renderer.data_source.data):
            renderer.data_source.data = columns
            renderer.visible = not layer.is_empty  # even an empty one costs time to paint
        if isinstance(layer, Field):
            low, high = layer.colour_limits()
            renderer.glyph.color_mapper.update(low=low, high=high)
    for shown, axis in ((figure.x_range, chart.x), (figure.y_range, chart.y)):
        if axis.limits and axis.limits != (shown.reset_start, shown.reset_end):
            if (shown.start, shown.end) == (shown.reset_start, shown.reset_end):
                shown.update(start=axis.limits[0], end=axis.limits[1])
            shown.update(reset_start=axis.limits[0], reset_end=axis.limits[1])


def heading_html(chart: Chart) -> str:
    """The title and the legend. As HTML they wrap to any width and never cover a curve."""
    entries = "".join(
        f'<span data-layer="{escape(key)}"{" hidden" if layer.is_empty else ""}>'
        f"{_swatch(layer)}{escape(layer.label)}</span>"
        for key, layer in chart.layers.items()
        if layer.label and not isinstance(layer, Field)
    )
    return f'<h3 class="fk-title">{escape(chart.title)}</h3><div class="fk-legend">{entries}</div>'


def caption_html(chart: Chart) -> str:
    return f'<p class="fk-quiet">{escape(chart.caption)}</p>' if chart.caption else ""


def _swatch(layer: Layer) -> str:
    s = layer.style
    if isinstance(layer, Points):
        outline = {
            "circle": "M9 6a5 5 0 1 0 10 0a5 5 0 1 0-10 0",
            "square": "M9.5 1.5h9v9h-9z",
            "diamond": "M14 .5l4.5 5.5-4.5 5.5-4.5-5.5z",
            "triangle": "M14 1l5.5 10h-11z",
        }[s.marker]
        shape = f'<path d="{outline}" stroke-width="1.5" fill-opacity="{0 if s.hollow else 1}"/>'
    elif isinstance(layer, Band | Bars):
        opacity = 0.3 if isinstance(layer, Band) else 0.8
        shape = f'<rect x="3" width="22" height="12" stroke="none" fill-opacity="{opacity}"/>'
    else:
        dashes = DASHES[s.dash]
        shape = f'<path d="M0 6h28" stroke-width="{s.width}" stroke-dasharray="{dashes}"/>'
    paint = f'stroke="{escape(s.color)}" fill="{escape(s.color)}" opacity="{s.alpha}"'
    return f'<svg width="28" height="12" {paint}>{shape}</svg>'


def _range(axis: Axis) -> Any:
    if axis.limits is None:
        return models.DataRange1d(range_padding=0.06)
    start, end = axis.limits
    return models.Range1d(start=start, end=end, reset_start=start, reset_end=end)


def _add_tools(figure: Any, chart: Chart) -> None:
    """Dragging zooms and the wheel scrolls the page, unless its tool is switched on."""
    hover = models.HoverTool(
        renderers=[r for r in figure.renderers if isinstance(chart.layers[r.name], Line)],
        tooltips=[(chart.x.label, "@x{%.4g}"), (chart.y.label, "@y{%.4g}")],
        formatters={"@x": "printf", "@y": "printf"},
        visible=False,
    )
    zoom = models.BoxZoomTool()
    tools = [zoom, models.PanTool(), models.WheelZoomTool(), models.ResetTool(), hover]
    figure.toolbar = models.Toolbar(tools=tools, logo=None, active_drag=zoom, autohide=True)
    figure.toolbar_location = "right"


def _same(new: dict[str, Any], old: dict[str, Any]) -> bool:
    return new.keys() == old.keys() and all(
        np.array_equal(column, old[key], equal_nan=key != "Label") for key, column in new.items()
    )
