"""What the theme sets on a Bokeh figure that HoloViews has no option for."""

from typing import Any

import holoviews as hv
import holoviews.plotting.bokeh
from bokeh import models

from fatiguekit.plots import scripts

hv.renderer("bokeh").webgl = False  # it costs about 100 ms a paint, and gains nothing here
if list(hv.Store.renderers) == ["bokeh"]:  # this fills hv.opts, with no call of hv.extension
    hv.Store.set_current_backend("bokeh")

_TICKS = scripts.source("fatiguekit.plots", "ticks")


def apply_theme(key: str, plot: Any, _element: Any) -> None:
    """A HoloViews hook that names a renderer by its layer's `key`, and styles the axes."""
    bar = plot.handles.get("colorbar")
    plot.handles["glyph_renderer"].update(name=key, tags=[bar.title] if bar else [])
    for axis in plot.state.axis:
        axis.axis_label_text_font_style = "normal"
        if type(axis.formatter) in (models.BasicTickFormatter, models.LogTickFormatter):
            axis.formatter = _number_formatter()
        if type(axis.ticker) is models.LogTicker:
            axis.update(ticker=_log_ticker(), major_label_policy=models.NoOverlap(min_distance=8))
    for grid, axis in zip((*plot.state.xgrid, *plot.state.ygrid), plot.state.axis, strict=False):
        if type(grid.ticker) is models.LogTicker:
            grid.ticker = axis.ticker
    if bar and isinstance(bar.color_mapper, models.LogColorMapper):
        bar.update(ticker=_log_ticker(), formatter=_number_formatter())


def _log_ticker() -> Any:
    code = _TICKS + "return logTicks(cb_data.start, cb_data.end, %s)"
    return models.CustomJSTicker(major_code=code % "false", minor_code=code % "true")


def _number_formatter() -> Any:
    return models.CustomJSTickFormatter(code=_TICKS + "return plainNumber(tick)")


def escape_tex(text: str) -> str:
    """Keep Bokeh from reading a user's text as TeX, by a zero-width space in each delimiter."""
    return text.replace("$", "$\u200b").replace("\\", "\\\u200b")
