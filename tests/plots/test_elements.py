"""A chart is a real HoloViews object."""

import json

import holoviews as hv
import numpy as np
import pytest
from bokeh import models

import fatiguekit as fk
from fatiguekit.notebook import (
    Axis,
    Band,
    Bars,
    Chart,
    Field,
    Line,
    Notes,
    Points,
    Rule,
    result_charts,
)
from fatiguekit.plots import render
from fatiguekit.studies.kinds import KINDS

LAYERS = {
    "field": Field((1, 3), (2, 8), [[1, 2], [3, np.nan], [5, 6]], label="Count"),
    "band": Band([1, 2, 3], [1, 1, 2], [4, 5, 6], label="band"),
    "bars": Bars([1, 2], [1.5, 2.5], 0.5, [3, 4]),
    "line": Line([1, 2, 3], [4, 5, 7], label="line"),
    "points": Points([2], [5]),
    "across": Rule("y", [6]),
    "upright": Rule("x", [1.5, 2.5]),
    "notes": Notes([2], [6], ["here"]),
}
CHART = Chart("Cost {in $}", Axis("Life (h)", True, (1, 30)), Axis("Stress (MPa)"), LAYERS)


def test_holoviews_draws_the_columns_that_update_it_in_place():
    for renderer in hv.render(CHART.plot()).renderers:
        for name, column in LAYERS[renderer.name].columns().items():
            np.testing.assert_array_equal(renderer.data_source.data[name], column)


@pytest.mark.slow
def test_a_composed_chart_keeps_its_axes_and_can_be_restyled():
    figure = hv.render(CHART.plot() * hv.VLine(5))
    assert isinstance(figure.x_scale, models.LogScale)
    assert (figure.xaxis.axis_label, figure.x_range.end) == ("Life (h)", 30)
    assert figure.title.text.replace("\u200b", "") == CHART.title
    assert [item.label.value for item in figure.legend.items] == ["band", "line"]
    restyled = hv.render(CHART.plot().opts(hv.opts.Curve(color="black")).opts(logx=False))
    assert restyled.select_one({"name": "line"}).glyph.line_color == "black"
    assert isinstance(restyled.x_scale, models.LinearScale)
    resized = hv.render(CHART.plot().opts(width=900, show_legend=False))
    assert (resized.width, resized.frame_width) == (900, None)
    assert not any(legend.items and legend.visible for legend in resized.legend)
    assert len(list(hv.render(CHART.plot() + CHART.plot()).select({"type": models.Plot}))) == 2


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
def test_a_studys_curves_are_in_its_elements(kind):
    for chart in result_charts(fk.run_study(fk.example(KINDS[kind].example))).values():
        for layer, element in zip(chart.drawn_layers().values(), chart.plot(), strict=True):
            if isinstance(layer, Line):
                np.testing.assert_array_equal(element.dimension_values("y"), layer.columns()["y"])


@pytest.mark.parametrize("value", [[], [np.nan], [0.0], [-1.0, np.inf]], ids=repr)
def test_a_chart_with_nothing_to_draw_is_strict_json_and_has_the_look_of_one_with_data(value):
    bare = {
        "field": Field((1, 1), (2, 2), np.reshape(value, (-1, 1)), label="Count"),
        "band": Band(value, value, value, label="band"),
        "bars": Bars(value, value, value, value),
        "line": Line(value, value, label="line"),
        "points": Points(value, value),
        "across": Rule("y", value),
        "upright": Rule("x", value),
        "notes": Notes(value, value, ["a"] * len(value)),
    }
    sent = json.loads(json.dumps(render.render(Chart("", CHART.x, CHART.y, bare)), allow_nan=False))
    assert sent["look"] == json.loads(json.dumps(render.look(CHART)))


def test_the_pages_and_holoviews_draw_each_layer_alike():
    drawn = {each.name: each.glyph for each in hv.render(CHART.plot()).renderers}
    for layer in render.look(CHART)["layers"]:
        glyph, colours = drawn[layer["key"]], {"line_color", "fill_color", "text_color"}
        assert type(glyph).__name__ == layer["glyph"]
        for name in (name for name in colours & layer["look"].keys() if layer["look"][name]):
            assert getattr(glyph, name) in (layer["look"][name], {"value": layer["look"][name]})
