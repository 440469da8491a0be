"""Figures for a paper."""

from xml.etree import ElementTree

import holoviews as hv
import numpy as np
import pytest
from notices import refused
from PIL import Image

import fatiguekit as fk
from fatiguekit.notebook import Line, result_charts
from fatiguekit.plots import _matplotlib, cell
from fatiguekit.studies.kinds import KINDS

CURVE = fk.SNCurve.eurocode(71)


def words(path):
    return {"".join(each.itertext()) for each in ElementTree.parse(path).iterfind(".//{*}text")}


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
def test_every_chart_of_a_study_is_drawn_with_its_curves_scales_and_legend(kind):
    for chart in result_charts(fk.run_study(fk.example(KINDS[kind].example))).values():
        axes = _matplotlib.figure(cell.figure_of(chart.plot()), 160, None).axes[0]
        assert (axes.get_xlabel(), axes.get_yscale() == "log") == (chart.x.label, bool(chart.y.log))
        assert axes.get_xlim() == pytest.approx(chart.x.limits or axes.get_xlim())
        layers = chart.drawn_layers().values()
        for y in (layer.columns()["y"] for layer in layers if type(layer) is Line):
            assert any(np.array_equal(line.get_ydata(), y, equal_nan=True) for line in axes.lines)
        if len(labels := {layer.label for layer in layers if layer.in_legend}) > 1:
            assert {text.get_text() for text in axes.figure.legends[0].texts} == labels


@pytest.mark.slow
def test_each_format_has_its_size_and_a_composed_plot_its_words(tmp_path):
    plot = CURVE.plot() * CURVE.scaled(2).plot().relabel("_twice $x$ & <more>") * hv.HLine(50)
    for name in ("a.svg", "a.PDF", "a.png"):
        fk.save_figure(plot.opts(title="Welds"), tmp_path / name, width_mm=127, dpi=100)
    assert {"Welds", "β = 3, 35.5 MPa at 2e6", "_twice $x$ & <more>", "Life (cycles)"} <= words(
        tmp_path / "a.svg"
    )
    assert (tmp_path / "a.PDF").read_bytes().startswith(b"%PDF")
    assert Image.open(tmp_path / "a.png").width == 500
    both = CURVE.plot() + fk.rainflow([0, 4, 1, 3, -2]).plot("matrix")
    fk.save_figure(both.opts(title="Both"), tmp_path / "b.svg")
    assert {"Both", "S-N curve", "Range-mean matrix", "Cycles"} <= words(tmp_path / "b.svg")


def test_a_narrow_log_axis_has_true_numbers(tmp_path):
    fk.save_figure(fk.SNTests([290, 330, 360], [2e5, 1e5, 5e4]), tmp_path / "a.svg")
    assert {"300", "340", "100,000"} <= words(tmp_path / "a.svg")


def test_what_cannot_be_drawn_is_refused_and_no_file_is_touched(tmp_path):
    (path := tmp_path / "a.svg").write_text("mine")
    for plot, code in (
        (hv.Bars([("a", 1)]), "unsupported-format"),
        ([1, 2], "wrong-type"),
        (hv.Scatter([(1, 2)]).opts(color="y", backend="bokeh"), "unsupported-format"),
    ):
        with refused(code):
            fk.save_figure(plot, path)
    with refused("unsupported-format", "path", says=r"\.svg, \.pdf or \.png"):
        fk.save_figure(CURVE, tmp_path / "a.jpg")
    assert path.read_text() == "mine"
