"""HoloViews objects in a notebook's cell."""

import secrets
from importlib import import_module
from typing import Any

import holoviews as hv
from bokeh import models
from bokeh.core.json_encoder import serialize_json
from bokeh.embed.util import OutputDocumentFor

from fatiguekit.plots import markup
from fatiguekit.plots.scripts import load_scripts, shell, when_loaded

_THEME_WIDTH = 700


def _embedded(root: Any) -> str:
    """A Bokeh model as HTML."""
    with OutputDocumentFor([root]) as document:
        whole = document.to_json(deferred=False)
    whole.pop("defs", None)  # Panel's models, of which none is used
    place = f"fk-{secrets.token_hex(8)}"
    items = [{"docid": "only", "roots": {root.id: place}, "root_ids": [root.id]}]
    texts = (serialize_json(part).replace("<", "\\u003c") for part in ({"only": whole}, items))
    code = f"Bokeh.embed.embed_items({', '.join(texts)})"
    return f'<div id="{place}" style="display: contents"></div>{when_loaded(code)}'


def show_holoviews() -> None:
    """Let HoloViews objects show as the last line of a cell, unless `hv.extension` sees to that."""
    if (kernel := shell()) is not None:
        kernel.display_formatter.mimebundle_formatter.for_type(hv.core.Dimensioned, _mime_bundle)


def _mime_bundle(item: Any) -> Any:
    if hv.extension._loaded:
        return item._repr_mimebundle_()
    if needs_panel(item):
        return import_module("fatiguekit.notebook.display").panel_bundle(item)
    load_scripts()
    return {"text/html": markup.in_a_cell(holoviews_html(item))}


def needs_panel(item: Any) -> bool:
    """Whether only Panel can show it: true of a table, and of a plot with widgets."""
    return bool(item.traverse(specs=[hv.HoloMap, hv.Table, hv.ItemTable, hv.Div]))


def holoviews_html(item: Any) -> str:
    """A HoloViews object as HTML. Plots of the theme's width stretch to that of the cell."""
    root = figure_of(item)
    plots = list(root.select({"type": models.Plot}))
    if all(plot.width == _THEME_WIDTH for plot in plots):
        for part in (root, *plots):
            part.update(sizing_mode="stretch_width", width=None)
        root.max_width = 900 if len(plots) == 1 else None
    for plot in {root, *plots}:
        if hasattr(plot, "toolbar"):
            plot.toolbar.update(logo=None, autohide=True, active_scroll=None)
    return markup.notices(unlike_axes(item)) + _embedded(root)


def figure_of(item: Any) -> Any:
    """The Bokeh model. A legend for which no place was chosen goes where it covers no data."""
    place: dict[str, Any] = {"legend_position": "right"}
    if isinstance(item, hv.Layout):
        place = {"legend_position": "bottom", "legend_cols": 2}
        item = item.clone().cols(2) if item._max_cols == 4 else item  # 4 is the default

    def with_legend_placed(overlay: Any) -> Any:
        is_free = _plot_options(overlay).get("legend_position", "right") == "right"
        return overlay.opts(**place, clone=True, backend="bokeh") if is_free else overlay

    root = hv.render(item.map(with_legend_placed, hv.Overlay), backend="bokeh")
    for plot in root.select({"type": models.Plot}):
        for legend in plot.legend:
            legend.update(border_line_color=None, margin=4, padding=4)
            if legend in plot.below and plot.height:
                plot.height += 24 * -(-len(legend.items) // 2)
    return root


def unlike_axes(item: Any) -> list[str]:
    """A message for each axis on which an overlay mixes units, or measures that look alike."""
    found = []
    for overlay in item.traverse(specs=[hv.Overlay]):
        elements = overlay.traverse(specs=[hv.Element])
        for name in ("x", "y"):
            axes = (element.get_dimension(name) for element in elements)
            labels = list(dict.fromkeys(a.label for a in axes if a and a.label.endswith(")")))
            units = {label.rpartition(" (")[2].replace("cycles", "–") for label in labels}
            if len(units) > 1:
                found.append(f"One axis holds {' and '.join(labels)}. Nothing was converted.")
            if {"Range", "Stress amplitude"} <= {label.partition(" (")[0] for label in labels}:
                found.append(
                    "One axis holds ranges and amplitudes, which are half as large. Draw the S-N "
                    'curve by plot("range").'
                )
        across = (each for each in elements if not isinstance(each, hv.VLine | hv.VSpan))
        papers = {repr(_plot_options(each).get("yticks")) for each in across}
        if len(papers) > 1 and any("'0.999'" in ticks for ticks in papers):
            found.append(
                "The y axis is probability paper, and not all of these plots are on the same one. "
                "Its places are ln(−ln(1 − P)) for Weibull, and Φ⁻¹(P) for log-normal."
            )
    return found


def _plot_options(item: Any) -> dict[str, Any]:
    return dict(item.opts.get("plot", backend="bokeh", defaults=False).kwargs)
