"""What the theme sets on a Bokeh figure that HoloViews has no option for."""

from typing import Any

import holoviews as hv
import holoviews.plotting.bokeh
from bokeh import models

hv.renderer("bokeh").webgl = False  # it costs about 100 ms a paint, and gains nothing here
if list(hv.Store.renderers) == ["bokeh"]:  # this fills hv.opts, with no call of hv.extension
    hv.Store.set_current_backend("bokeh")


def hook(key: str, plot: Any, _element: Any) -> None:
    """Name an element's renderer by its layer's `key`, and set the type of the axes."""
    plot.handles["glyph_renderer"].name = key
    for axis in plot.state.axis:
        axis.axis_label_text_font_style = "normal"
        if type(axis.formatter) is models.BasicTickFormatter:
            axis.formatter = plain_numbers()


def plain_numbers(value: str = "Number(tick.toPrecision(12))") -> Any:
    """Writes the JavaScript expression `value` as `studies.result.number` would: 50,000 or 2e7."""
    code = f"""const value = {value}, size = Math.abs(value)
    if (size && (size < 1e-3 || size >= 1e6)) return value.toExponential().replace("+", "")
    return String(value).replace(/(\\d)(\\d{{3}})(\\.|$)/, size >= 1e3 ? "$1,$2$3" : "$&")"""
    return models.CustomJSTickFormatter(code=code)


def literal(text: str) -> str:
    """Keep Bokeh from reading a user's text as TeX, by a zero-width space in each delimiter."""
    return text.replace("$", "$\u200b").replace("\\", "\\\u200b")
