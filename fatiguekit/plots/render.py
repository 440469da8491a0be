"""A chart as the plain data from which `live.js` draws it in a browser."""

import base64
import secrets
from collections.abc import Sequence
from html import escape
from typing import Any

import numpy as np

from fatiguekit.plots import markup, scripts
from fatiguekit.plots.chart import Axis, Band, Bars, Chart, Field, Layer, Notes, Points, Rule
from fatiguekit.plots.theme import DASHES


def render(chart: Chart) -> dict[str, Any]:
    """All that the browser needs to draw a chart, as data for JSON."""
    return {
        "look": look(chart),
        "title": chart.title,
        "heading": heading_html(chart),
        "caption": chart.caption,
        "limits": [a.limits and list(map(float, a.limits)) for a in (chart.x, chart.y)],
        "layers": {key: _packed_data(layer) for key, layer in chart.drawn_layers().items()},
    }


def look(chart: Chart) -> dict[str, Any]:
    """A chart's axes and styles, without data. While they stay the same, it keeps its zoom."""
    layers = [{"key": key, **_glyph(layer)} for key, layer in chart.layers.items()]
    return {"x": _axis(chart.x), "y": _axis(chart.y), "layers": layers, "height": chart.height}


def figures_html(charts: Sequence[Chart]) -> str:
    """Charts side by side, for a file or a notebook."""
    place, each = f"fk-{secrets.token_hex(8)}", scripts.as_json(list(map(render, charts)))
    frames = f'document.getElementById("{place}").children'
    code = f"{each}.forEach((chart, i) => new fatiguekit.LivePlot({frames}[i]).update(chart))"
    body = f'<div class="fk-plots" id="{place}">{"<figure></figure>" * len(charts)}</div>'
    return body + scripts.when_loaded(code) if charts else ""


def _axis(axis: Axis) -> dict[str, Any]:
    ticks = sorted([float(at), text] for at, text in axis.ticks.items()) if axis.ticks else None
    return {"label": axis.label, "log": bool(axis.log), "ticks": ticks, "framed": bool(axis.limits)}


def _packed_data(layer: Layer) -> dict[str, Any]:
    """A layer's columns, with numbers as base64, and the limits of any colour scale."""

    def packed(name: str, column: Any) -> Any:
        if name == "Label":
            return list(map(str, column))
        values = np.asarray(column[0], "<f4") if name == "image" else np.asarray(column, "<f8")
        shape = {"shape": values.shape} if name == "image" else {}
        return (
            {"bytes": base64.b64encode(values.tobytes()).decode(), **shape} if values.size else []
        )

    columns = {name: packed(name, column) for name, column in layer.columns().items()}
    return {"columns": columns, "colours": isinstance(layer, Field) and layer.colour_limits()}


def _glyph(layer: Layer) -> dict[str, Any]:
    """The name of Bokeh's glyph, and its properties. `Layer.element` gives HoloViews the same."""
    s = layer.style
    fields = {"Label": "text"}
    data: dict[str, Any] = {fields.get(name, name): {"field": name} for name in layer.columns()}
    stroke: dict[str, Any] = {"line_color": s.color, "line_width": s.width, "line_alpha": s.alpha}
    stroke["line_dash"] = list(map(int, DASHES[s.dash].split()))
    area: dict[str, Any] = {"fill_color": s.color, "line_color": None}
    if isinstance(layer, Field):
        from bokeh.palettes import Viridis256

        colours = {"palette": Viridis256[::4], "log": bool(layer.log), "label": layer.label}
        return {"glyph": "Image", "look": data | {"global_alpha": s.alpha}, "colours": colours}
    if isinstance(layer, Points):
        marks: dict[str, Any] = {"marker": s.marker, "size": s.size, "line_width": 1.5}
        marks |= {"line_dash": [], "fill_alpha": 0 if s.hollow else s.alpha}
        name, properties = "Scatter", area | stroke | marks
    elif isinstance(layer, Band):
        name, properties = "Patch", area | {"fill_alpha": s.alpha / 4}
    elif isinstance(layer, Bars):
        name, properties = "Quad", area | {"fill_alpha": 0.8 * s.alpha}
    elif isinstance(layer, Rule):
        name, properties = "VSpan" if layer.axis == "x" else "HSpan", stroke
    elif isinstance(layer, Notes):
        place = {"text_align": layer.align, "text_baseline": "bottom"}
        name, properties = "Text", place | {"text_color": s.color, "text_font_size": "13px"}
    else:
        name, properties = "Line", stroke
    return {"glyph": name, "look": data | properties}


def heading_html(chart: Chart) -> str:
    """The title and the legend. As HTML they wrap to any width and never cover a curve."""
    entries = "".join(
        f'<span data-layer="{escape(key)}"{" hidden" if layer.is_empty else ""}>'
        f"{_swatch(layer)}{escape(layer.label)}</span>"
        for key, layer in chart.layers.items()
        if layer.label and not isinstance(layer, Field)
    )
    return f'<h3 class="fk-title">{escape(chart.title)}</h3><div class="fk-legend">{entries}</div>'


def _swatch(layer: Layer) -> str:
    """A layer's symbol in the legend, as SVG."""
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


def figures_in_a_cell(charts: list[Chart], above: str = "") -> str:
    """The charts as the output of a notebook's cell, under the HTML `above`."""
    scripts.load_scripts()
    return markup.in_a_cell(above + figures_html(charts))
