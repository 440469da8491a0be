"""A plot that is rendered once and then updated in place, in a page or a notebook."""

from typing import Any

import panel as pn
from bokeh import models

from fatiguekit.plots import markup
from fatiguekit.plots.chart import Chart
from fatiguekit.plots.render import caption_html, heading_html, look, render, set_data

_NO_SCROLL_BUTTON = ".scroll-button { display: none !important; }"
"""A Column adds this unseen element, which would take a cell of a grid."""


def html(text: str = "", **layout: Any) -> Any:
    """A pane for what `plots.markup` makes."""
    layout = {"sizing_mode": "stretch_width", "margin": 0, **layout}
    return pn.pane.HTML(text, stylesheets=[markup.CSS], disable_math=True, **layout)


def side_by_side(*parts: Any, width: int = 380, stretch: bool = True) -> Any:
    """Equal columns, as many as fit at `width` pixels or more. A few `stretch` to fill the row."""
    columns = f"repeat(auto-{'fit' if stretch else 'fill'}, minmax(min({width}px, 100%), 1fr))"
    grid = {"display": "grid", "grid-template-columns": columns, "gap": "14px 18px"}
    return pn.Column(
        *parts, styles=grid, stylesheets=[_NO_SCROLL_BUTTON], sizing_mode="stretch_width", margin=0
    )


def _apart(figure: Any) -> Any:
    """Bokeh measures every plot of a layout anew when any text or widget in it changes. A Pane is
    no layout, so it cuts that chain."""
    pane = models.Pane(elements=[figure], styles={"width": "100%"})
    return models.Column(children=[pane], sizing_mode="stretch_width")


class LivePlot:
    """Shows a chart. `update` swaps the data under the same figure, so the zoom survives.

    Only a chart with other layers, styles or axes is drawn anew. To hide a layer, keep it and
    give it no data.
    """

    def __init__(self, chart: Chart) -> None:
        self.chart = chart
        self.figure = render(chart)
        self.heading, self._caption = html(heading_html(chart)), html(caption_html(chart))
        self._pane = pn.pane.Bokeh(_apart(self.figure), sizing_mode="stretch_width", margin=0)
        self.view = pn.Column(
            self.heading,
            self._pane,
            self._caption,
            sizing_mode="stretch_width",
            margin=0,
            styles={"min-width": "0"},
        )

    def update(self, chart: Chart) -> None:
        with pn.io.hold():
            if look(chart) == look(self.chart):
                set_data(self.figure, chart)
            else:
                self.figure = render(chart)
                self._pane.object = _apart(self.figure)
            for pane, text in (
                (self.heading, heading_html(chart)),
                (self._caption, caption_html(chart)),
            ):
                if pane.object != text:
                    pane.object = text
        self.chart = chart

    def __panel__(self) -> Any:
        return self.view
