"""The library's objects as a notebook meets them: tables, frames, plots and arithmetic."""

import io
import re

import holoviews as hv
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from notices import refused, warned

import fatiguekit as fk
from fatiguekit.damage.crack_fit import CrackPaths
from fatiguekit.errors import collect_warnings
from fatiguekit.files.blocks import read_blocks
from fatiguekit.notebook import result_charts
from fatiguekit.plots import cell
from fatiguekit.reliability.structure import design_curve
from fatiguekit.studies.context import Context

SPECTRUM = fk.Spectrum([2, 5, 9], [0, 60, 0], unit="MPa")
HISTORY = fk.synthesize(SPECTRUM, 300, mean=40, seed=1)
CYCLES = fk.rainflow(HISTORY)
CURVE = fk.SNCurve.eurocode(71)
_draw = np.random.default_rng(5)
_stress = np.repeat([260.0, 210, 170, 140], 6)
_lives = (1500 / _stress) ** 6 * _draw.lognormal(0, 0.4, 24)
TESTS = fk.SNTests(_stress, np.minimum(_lives, 1.2e6), _lives > 1.2e6, unit="MPa")
SAMPLE = fk.Sample(900 * _draw.weibull(2, 20), np.arange(20) > 16, name="Life", unit="h")
OBJECTS = [HISTORY, SPECTRUM, CYCLES, CURVE, TESTS, SAMPLE, fk.fit_sn(TESTS)]
OBJECTS += [fk.fit_distribution(SAMPLE), fk.compare_distributions(SAMPLE)]
each_object = pytest.mark.parametrize("item", OBJECTS, ids=lambda item: type(item).__name__)


@each_object
def test_an_object_is_brief_and_names_its_unit(item):
    unit = " h" if item in OBJECTS[5:6] + OBJECTS[7:] else " MPa"
    assert len(repr(item)) < 260 and unit in repr(item) and unit in item._repr_html_()
    assert 2 < item._repr_html_().count("<tr>") < 10
    assert len(item.to_frame()) > 1


@pytest.mark.slow
@each_object
def test_its_plot_composes(item):
    assert hv.render(item.plot() * hv.VLine(50)).xaxis.axis_label == item.chart().x.label
    assert len(cell.figure_of(item.plot() + item.plot()).children) == 2


@pytest.mark.parametrize(
    "item",
    [
        fk.History([]),
        fk.History([3.0, 3.0]),
        fk.rainflow([1, 1]),
        fk.Spectrum([1, 2], [0, 0]),
        fk.Spectrum([1, 2], [[1, 2], [3, 4]]),
        fk.SNCurve(1000, 5, endurance_limit=900),
        fk.Sample([5.0]),
    ],
    ids=lambda item: type(item).__name__,
)
def test_an_empty_or_odd_one_shows_too(item):
    assert repr(item) and item._repr_html_() and item.to_frame() is not None
    assert hv.render(item.plot()).renderers


def test_a_users_text_stays_text():
    assert "<b>" not in fk.History([1, 2], name="<b>", unit="<b>")._repr_html_()


def test_a_chart_and_a_result_are_brief_and_show_their_pictures():
    result = fk.run_study(fk.example("bracket"))
    chart = result_charts(result)["failure"]
    assert len(repr(result)) < 500 and len(repr(chart)) < 200
    assert result._repr_html_().count("<figure>") == len(result.plot()) > 3
    assert result.facts[0].value in result._repr_html_() and chart.title in chart._repr_html_()
    assert result.to_frame(0).shape == (len(result.tables[0].rows), len(result.tables[0].header))
    with refused("unknown-choice", says=r"It has: .*failure"):
        result.plot("fail")


def test_the_plots_of_cycles_hold_their_counts_and_their_damage():
    blocks = fk.Cycles.from_amplitudes([50, 40, 5], [1, 10, 100], [0, 20, 40], unit="MPa")
    steps = blocks.plot()
    assert steps.dimension_values("x").tolist() == [0.5, 1, 1, 11, 11, 111]
    assert steps.dimension_values("y").tolist() == [100, 100, 80, 80, 10, 10]
    assert blocks.plot("histogram").dimension_values("y1").tolist() == [100, 10, 1]
    assert np.nansum(blocks.plot("matrix").data) == 111
    shares = blocks.plot("damage", fk.SNCurve(1000, 3)).dimension_values("y1")
    assert shares[shares > 0] == pytest.approx(np.array([12.5, 640, 125]) / 7.775)
    with refused("missing-key", says="takes an S-N curve"):
        blocks.plot("damage")


def test_a_long_record_is_drawn_with_its_extremes_and_a_broken_one_with_its_gaps():
    drawn = HISTORY.plot().dimension_values("y")
    assert (drawn.min(), drawn.max()) == (HISTORY.values.min(), HISTORY.values.max())
    broken = fk.History([1, 2, 3, 4], 1, breaks=(2,))
    np.testing.assert_equal(broken.plot().dimension_values("y"), [1, 2, np.nan, 3, 4])


def test_an_overlay_spans_both_plots_in_two_colours_and_tells_of_unlike_units():
    low, high = (fk.Spectrum([1, 9], [g, 2 * g], unit="MPa") for g in (1, 1e4))
    figure = hv.render(low.plot() * high.plot())
    assert figure.y_range.start < 1 < 2e4 < figure.y_range.end
    assert len({renderer.glyph.line_color for renderer in figure.renderers}) == 2
    assert cell.unlike_axes(low.plot() * high.plot() * hv.VLine(3)) == []
    assert "ksi" in cell.unlike_axes(low.plot() * high.scaled(1, "ksi").plot())[0]


@pytest.mark.filterwarnings("ignore:This record's times")
def test_a_history_is_cut_by_time_with_its_breaks():
    history = fk.History(np.arange(100.0), 10, unit="kN", breaks=(20, 50))
    cut = history.between(0.3, 4.1)
    assert (cut.values[0], cut.values[-1], cut.breaks, cut.unit) == (3, 40, (17,), "kN")
    assert len(history.between(end_s=2.7)) + len(history.between(2.7, 99)) == 100
    for times in ((11, 12), (5, 4)):
        with refused("too-few-data", says="runs from 0 to 10 s"):
            history.between(*times)


def test_cycles_add_in_one_unit_and_their_damages_add():
    in_ksi = CYCLES.scaled(1 / 6.894757293168, "ksi")
    total = sum([CYCLES, in_ksi, CYCLES.repeated(3)])
    assert (total.unit, total.duration_s) == ("MPa", pytest.approx(5 * CYCLES.duration_s))
    assert fk.miner_damage(total, CURVE) == pytest.approx(5 * fk.miner_damage(CYCLES, CURVE))
    assert (CYCLES + fk.rainflow([0, 1])).duration_s is None
    with refused("unit-mismatch", says="kN"):
        CYCLES + CYCLES.scaled(1, "kN")


def test_filtered_cycles_keep_their_duration():
    large, small = CYCLES[CYCLES.range > 50], CYCLES[CYCLES.range <= 50]
    assert len(large) + len(small) == len(CYCLES) and large.duration_s == CYCLES.duration_s
    assert CYCLES[CYCLES.range.argmax()].range.tolist() == [CYCLES.range.max()]
    with refused("wrong-shape", says="true or false"):
        CYCLES["range"]
    with pytest.raises(fk.InputError):
        fk.rainflow(CYCLES)


def test_the_standards_example_has_its_cycles_where_it_says():
    """ASTM E1049, figure 6: E-F is the one whole cycle."""
    cycles = fk.rainflow(fk.History([-2, 1, -3, 5, -1, 3, -4, 4, -2], 2), positions=True)
    pairs = ["ABCDEFGHI"[a] + "ABCDEFGHI"[b] for a, b in zip(cycles.start, cycles.end, strict=True)]
    assert pairs == ["EF", "AB", "BC", "CD", "DG", "GH", "HI"]
    assert (cycles.start_s[0], cycles.end_s[0]) == (2, 2.5)
    with refused("missing-key", says="positions=True"):
        (cycles + cycles).start_s  # noqa: B018


@settings(derandomize=True, max_examples=300, deadline=None)
@given(st.lists(st.integers(-4, 4), min_size=4, max_size=40), st.sampled_from(["half", "repeat"]))
def test_each_cycle_turns_at_its_positions(values, residue):
    history = fk.History(values, breaks=(2,) * (len(values) % 2))
    cycles = fk.rainflow(history, residue, positions=True, gate_range=1.5)
    first, second = history.values[cycles.start], history.values[cycles.end]
    np.testing.assert_array_equal(cycles.range, np.abs(first - second))
    np.testing.assert_array_equal(cycles.mean, (first + second) / 2)
    assert sorted(cycles.range) == sorted(fk.rainflow(history, residue, gate_range=1.5).range)


@pytest.mark.parametrize("unit", ["MPa", "m/s²", "N/mm²", "g", ""])
def test_a_load_reads_back_from_its_frame(unit):
    history = fk.History([1, 5, -2, 7, 0, 3], 250, unit=unit, breaks=(3,))
    read = fk.read_history(history.to_frame(), holes="split")
    assert (read.values.tolist(), read.sample_rate_hz) == (history.values.tolist(), 250)
    assert (read.breaks, read.unit) == ((3,), unit)
    spectrum = fk.read_spectrum(SPECTRUM.scaled(1, unit).to_frame())
    assert (spectrum.rms, spectrum.unit) == (SPECTRUM.rms, unit.replace("²", "^2") or "MPa")


def test_cycles_tests_and_samples_read_back_from_their_frames():
    blocks = read_blocks(fk.rainflow(HISTORY, positions=True).to_frame())
    assert fk.miner_damage(blocks.cycles, CURVE) == pytest.approx(fk.miner_damage(CYCLES, CURVE))
    pd.testing.assert_frame_equal(fk.read_sn_tests(TESTS.to_frame()).to_frame(), TESTS.to_frame())
    found = fk.Sample([200, 400, 400, 300], [0, 0, 1, 0], last_intact=[0, 200, 400, 300], unit="h")
    for sample in (SAMPLE, found, fk.Sample([0.7, 1.2, 0.9])):
        read = fk.read_sample(sample.to_frame())
        for name in ("values", "runout", "last_intact", "unit"):
            np.testing.assert_array_equal(getattr(read, name), getattr(sample, name))


VALUES = [5.0, -3, 9, 2, -7, 4] * 5
TIMES = np.arange(30) / 50


@pytest.mark.parametrize(
    "index",
    [
        pd.Index(TIMES),
        pd.Index(1000 * TIMES, name="t [ms]"),
        pd.Index(np.arange(0, 600, 20), name="time_ms"),
        pd.to_timedelta(TIMES, "s"),
        pd.date_range("2024-03-31 00:59:59.96", periods=30, freq="20ms", tz="Europe/London"),
        pd.date_range("2024-01-01", periods=30, freq="20ms", name="stamp"),
        pd.period_range("2024-01-01", periods=30, freq="20ms"),
    ],
    ids=lambda index: type(index).__name__,
)
def test_a_series_or_a_frame_is_timed_by_its_index(index):
    series = pd.Series(VALUES, index, name="Gauge 3 (ksi)")
    frame = series.to_frame().assign(other=1.0)
    for read in (fk.read_history(series), fk.read_history(frame, "Gauge 3")):
        assert (read.values.tolist(), read.unit) == (VALUES, "ksi")
        assert read.sample_rate_hz == pytest.approx(50)
    with pytest.raises(fk.ChooseColumn):
        fk.read_history(frame)
    with refused("bad-cell", "holes", says="time jumps"):
        fk.read_history(series.drop(index[3]))
    assert fk.read_history(series.rename(None)).sample_rate_hz == pytest.approx(50)


def test_a_frame_is_checked_as_a_file_is():
    series = pd.Series([5, -3, None, 2, -7, 4], dtype="Float64", name="Stress_MPa")
    with refused("bad-cell", says=r"row 2.*missing"):
        fk.read_history(series)
    with warned("skipped-rows", says="row 2"):
        assert fk.read_history(series.dropna()).sample_rate_hz is None
    with refused("bad-cell", says="row 1"):
        fk.read_history(pd.Series([1.5, "overload", 3, 2]))
    with refused("too-few-data", says="empty"):
        fk.read_history(pd.DataFrame())
    typed = pd.DataFrame({("Range", "MPa"): ["400,5", "200,0"], ("N", "cycles"): [8e4, ">1e7"]})
    tests = fk.read_sn_tests(typed)
    assert (tests.stress.tolist(), tests.runout.tolist()) == ([200.25, 100], [False, True])
    psd = pd.Series([0.0, 60, 0], [2.0, 5, 9], name="PSD (MPa²/Hz)")
    assert fk.read_spectrum(psd).rms == SPECTRUM.rms
    with refused("missing-column", says="name the index"):
        fk.read_spectrum(psd.set_axis([2, 5, 9]))


def assessment(**tables):
    structure = {"service": 100, "service_unit": "hours"}
    usual = {"material": {"curve": CURVE}, "critical": {"mean": 1, "cv": 0.5}}
    return fk.make_study(
        {"kind": "assessment", "unit": "ksi", "structure": structure, **usual, **tables}
    )


def damage(study):
    return fk.run_study(study).summary["results"][0]["damage"]


@pytest.mark.slow
def test_a_study_in_another_unit_gives_the_damage_of_its_objects():
    counted = fk.miner_damage(CYCLES, CURVE) * 360_000 / HISTORY.duration_s
    for load in ({"history": HISTORY}, {"history": HISTORY.to_frame()}, {"blocks": CYCLES}):
        assert damage(assessment(**load)) == pytest.approx(counted, rel=1e-9)
    twice = assessment(history={"file": HISTORY.scaled(0.5), "scale": 2})
    assert damage(twice) == pytest.approx(counted, rel=1e-9)
    sloped = fk.Spectrum([2, 5, 9], [1, 60, 2], interpolation="log-log", unit="MPa")
    rate = fk.spectral_damage_rate(sloped, CURVE)
    assert damage(assessment(spectrum=sloped)) == pytest.approx(rate * 360_000, rel=1e-9)
    fit, goodman = fk.fit_sn(TESTS, "weibull"), fk.MeanStressCorrection("goodman", 60)
    study = assessment(history=HISTORY, material={"tests": fit, "mean_stress": goodman})
    expected = fk.miner_damage(CYCLES, fit.curve, fk.MeanStressCorrection("goodman", 413.6854))
    assert damage(study) == pytest.approx(expected * 360_000 / HISTORY.duration_s, rel=1e-5)


def test_other_kinds_of_study_take_objects_too():
    fitted = fk.run_study(fk.make_study({"kind": "fitting", "sample": SAMPLE}))
    assert fitted.outcome.fit.comparison.weibull == fk.fit_distribution(SAMPLE)
    data = fk.example("theories").model_dump(exclude_none=True)
    blocks = fk.Cycles.from_amplitudes([300, 250], [100, 900], unit=data["unit"])
    typed = {"blocks": [{"amplitude": 300, "cycles": 100}, {"amplitude": 250, "cycles": 900}]}
    first, second = (fk.run_study(fk.make_study(data | {"load": x})) for x in (blocks, typed))
    assert first.facts == second.facts
    with refused("wrong-type", says='takes this object as "spectrum"'):
        assessment(history=SPECTRUM)


@pytest.mark.slow
def test_saving_a_study_of_objects_says_what_it_needs_and_then_gives_the_same(tmp_path):
    frame = HISTORY.to_frame()
    broken = fk.History(HISTORY.values, HISTORY.sample_rate_hz, unit="MPa", breaks=(500,))
    for load in (frame, broken):
        study = assessment(history=load, material={"tests": TESTS})
        before = fk.run_study(study)
        frame.iloc[:, 1] = 0.0
        with refused("data-in-memory", says=r"with_data=True.*history-\w{8}\.(npy|csv)"):
            fk.save_study(study, tmp_path / "a.toml")
        fk.save_study(study, tmp_path / "a.toml", with_data=True)
        after = fk.run_study(tmp_path / "a.toml")
        assert (after.summary, after.inputs) == (before.summary, before.inputs)


def test_a_step_is_done_again_for_a_curve_that_only_prints_alike():
    context, curves = Context(), [fk.SNCurve(1000 + tiny, 5) for tiny in (0, 1e-6)]
    assert repr(curves[0]) == repr(curves[1])
    with collect_warnings():
        assert [context.step("a", (c,), lambda c=c: c) for c in curves] == curves


@pytest.mark.parametrize("step", [2.5, 4])
@pytest.mark.parametrize("header", [0, [0, 1]], ids=str)
@pytest.mark.parametrize("index_col", [None, 0])
def test_a_row_of_units_counts_however_pandas_read_it(header, index_col, step):
    text = "Time,Gauge\nms,ksi\n" + "".join(f"{i * step},{v}\n" for i, v in enumerate(VALUES))
    read = fk.read_history(pd.read_csv(io.StringIO(text), header=header, index_col=index_col))
    assert (read.sample_rate_hz, read.unit, read.values.tolist()) == (1000 / step, "ksi", VALUES)


def test_a_series_keeps_its_unit_wherever_it_goes():
    series = pd.Series(HISTORY.values / 6.894757293168, name="Stress (ksi)")
    expected = pytest.approx(fk.miner_damage(CYCLES, CURVE))
    assert fk.miner_damage(fk.rainflow(series), CURVE) == expected
    assert fk.record_damage(series, CURVE).damage == expected
    size = series.abs()[:5]
    made = (
        fk.History(series),
        fk.Sample(size),
        fk.SNTests(size, size),
        fk.Cycles.from_amplitudes(size),
    )
    assert {each.unit for each in made} == {"ksi"}


def test_a_columns_number_is_the_one_that_pandas_gives_it():
    frame = pd.DataFrame(np.outer(VALUES, [1, 2, 3]), pd.to_timedelta(TIMES, "s"), [1, 2, 3])
    for table, number in ((frame, 2), (frame.rename(columns="g{}".format), 1)):
        assert fk.read_history(table, number).values[0] == 10
        result = fk.run_study(assessment(history={"file": table, "column": number}))
        assert result.summary["load"]["largest_range"] == 32


def test_rows_out_of_order_and_times_after_a_hole_are_not_passed_over():
    with warned("unordered-rows", says="not in the order"):
        fk.read_history(pd.Series(VALUES, name="Stress").sort_values())
    with warned("times-omit-holes", says="leave out its holes"):
        fk.rainflow(fk.History(VALUES, 1, breaks=(9,)), positions=True)
    assert "4 s in the source" in repr(fk.read_history(pd.Series(VALUES, 4 + TIMES)))
    ordered = CYCLES.to_frame().sort_values("Range (MPa)")
    assert CYCLES[ordered["Range (MPa)"] > 50].range.min() > 50


def test_an_overlay_that_would_mislead_says_so():
    weibull, lognormal = (SAMPLE.plot(paper) for paper in ("weibull", "lognormal"))
    for plot, words in (
        (CURVE.plot() * CYCLES.plot(), "ranges and amplitudes"),
        (weibull * lognormal, "probability paper"),
        (weibull * hv.HLine(0.1), "probability paper"),
    ):
        (message,) = cell.unlike_axes(plot)
        assert words in message
    assert not cell.unlike_axes(
        CURVE.plot("range") * CYCLES.plot() + weibull * weibull * hv.VLine(9)
    )


def test_labels_tell_two_series_of_tests_apart():
    figure = cell.figure_of(TESTS.plot(label="as welded") * TESTS.plot(label="ground"))
    colours = {i.label.value: i.renderers[0].glyph.line_color for i in figure.legend[0].items}
    assert colours["as welded: failures"] == colours["as welded: run-outs"]
    assert (
        colours["ground: failures"] == colours["ground: run-outs"] != colours["as welded: failures"]
    )


def test_a_studys_messages_name_the_object_and_its_numbers_make_a_row():
    with refused("unit-mismatch", says='Object "history" is in kN'):
        fk.run_study(assessment(history=HISTORY.scaled(1, "kN")))
    study = assessment(history=HISTORY, hot_spots=pd.DataFrame({"name": ["Toe"], "factor": [2.0]}))
    assert fk.run_study(study).to_frame("summary")["results.0.damage"][0] == damage(study)


def test_the_other_results_are_brief_too():
    paths = CrackPaths(list("aabb"), [0, 9, 0, 7], [1, 2, 1, 3], unit="mm")
    design = design_curve("DNV-RP-C203", "D")
    lives = fk.miner_life(np.linspace(1e-9, 2e-9, 500), 5)
    for item in (
        fk.record_damage(HISTORY, CURVE),
        lives,
        paths,
        design,
        fk.example("wind-turbine"),
    ):
        assert len(repr(item)) < 260 and not re.search(r"\d{7}", repr(item))
    np.testing.assert_equal(paths.plot().dimension_values("y"), [1, 2, np.nan, 1, 3])
    assert design.plot().label == design.name


def test_a_gate_is_in_the_records_unit_for_its_damage_as_for_its_cycles():
    record = HISTORY.scaled(0.145, "ksi")
    expected = fk.miner_damage(fk.rainflow(record, gate_range=2), CURVE)
    assert fk.record_damage(record, CURVE, gate_range=2).damage == pytest.approx(expected)
