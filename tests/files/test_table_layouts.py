"""Histograms, matrices, grouped lives and profiles; and the columns that a reader leaves out."""

import numpy as np
import pytest
from notices import refused, warned

import fatiguekit as fk
from fatiguekit.files.blocks import read_blocks
from fatiguekit.files.crack_paths import read_crack_paths
from fatiguekit.files.source import Upload
from fatiguekit.files.table import ChooseColumn, read_table
from fatiguekit.files.usage import read_conditions


def upload(text):
    return Upload("table.csv", text.replace("|", "\n").encode())


def blocks_of(source, **options):
    cycles = read_blocks(source, **options).cycles
    return sorted(zip(cycles.amplitude, cycles.mean, cycles.count, strict=True))


def specimens(sample):
    return sorted(zip(sample.last_intact, sample.values, sample.runout, strict=True))


def test_bins_by_their_edges(synthetic):
    blocks = read_blocks(synthetic / "bin_edges.csv")
    assert blocks.cycles.amplitude.tolist() == [2.5 + 5 * k for k in range(8)]
    assert not blocks.cycles.mean.any()
    assert "at their centres" in blocks.read_as["Stress"]


@pytest.mark.parametrize(
    "text",
    [
        "Range from (MPa),Range to (MPa),Count|0,20,9|20,40,4|40,60,1",
        "Lower amplitude,Upper amplitude,Cycles|0,10,9|10,20,4|20,30,1",
        "Range (MPa),Cycles|0-20,9|20-40,4|40-60,1",
        "Range;Cycles|0 to 20;9|20 to 40;4|40 to 60;1",
        'Range,Count|"(0, 20]",9|"(20, 40]",4|"(40, 60]",1',
        "Bin,Range centre,Cycles|1,10,9|2,30,4|3,50,1",
        "Range min,Range centre,Range max,Cycles|0,10,20,9|20,30,40,4|40,50,60,1",
        "Range lower edge,Cycles|0,9|20,4|40,1",
        "Range upper limit,Cycles|20,9|40,4|60,1",
        "Range edges,Cycles|0,9|20,4|40,1|60,",
        "Range,Half-cycles|10,18|30,8|50,2",
        "Range,Count (half cycles)|10,18|30,8|50,2",
        "Range,Full cycles,Half cycles|10,8,2|30,4,0|50,0,2",
        "Range min,Range max,Mean min,Mean max,Cycles|0,20,-5,5,9|20,40,-5,5,4|40,60,-5,5,1",
    ],
)
def test_one_histogram_in_many_layouts(text):
    assert blocks_of(upload(text)) == [(5, 0, 9), (15, 0, 4), (25, 0, 1)]


@pytest.mark.parametrize("names", ["Min,Max", "From,To", "Bin start,Bin end"])
def test_classes_that_do_not_say_what_they_are_of(names):
    file = upload(f"{names},Cycles|0,20,9|20,40,4|40,60,1")
    with refused("ambiguous-file", "stress_is"):
        read_blocks(file)
    assert blocks_of(file, stress_is="range") == [(5, 0, 9), (15, 0, 4), (25, 0, 1)]


def test_a_range_beside_both_extremes_is_no_histogram():
    assert blocks_of(upload("Range,Max,Min,Cycles|20,30,10,9|40,40,0,4")) == [
        (10, 20, 9),
        (20, 20, 4),
    ]


def test_half_cycles_and_a_range_of_zero(synthetic):
    assert blocks_of(synthetic / "half_cycles.csv") == [(40, 0, 55), (50, 0, 5)]
    assert blocks_of(synthetic / "zero_range.csv") == [(0, 0, 12), (5, 0, 10_000), (25, 0, 50)]
    with warned("unclear-multiplier", "multiplier", says="read as whole cycles"):
        assert blocks_of(upload("Range,Cycles incl. half cycles|10,2.5")) == [(5, 0, 2.5)]


def test_a_range_mean_matrix(synthetic):
    blocks = blocks_of(synthetic / "range_mean_matrix.csv")
    assert (len(blocks), blocks[0], blocks[-1]) == (9, (10, -50, 900), (50, 50, 3))


@pytest.mark.parametrize(
    "text",
    [
        "Range \\ Mean (MPa),0,50|20,9,|60,4,1",
        "Mean \\ Range (MPa),20,60|0,9,4|50,0,1",
        "Amplitude [MPa],Mean 0,Mean 50|10,9,0|30,4,1",
        "Range (MPa),0,50||20,9,0|60,4,1",
        "Range,0 MPa,50 MPa|20,9,0|60,4,1",
        "Range/Mean (MPa);-25 to 25;25 to 75|0-40;9;0|40-80;4;1",
        "Rainflow matrix|,Mean (MPa),|Range (MPa),0,50|20,9,0|60,4,1",
        "Range (MPa),50,0,Total|60,1,4,5|20,0,9,9",
    ],
)
def test_one_matrix_in_many_layouts(text):
    assert blocks_of(upload(text)) == [(10, 0, 9), (30, 0, 4), (30, 50, 1)]
    assert read_blocks(upload(text)).unit == "MPa"


@pytest.mark.parametrize(
    ("text", "code", "named"),
    [
        ("From \\ To,-10,10|-10,0,4|10,3,0", "unsupported-format", "from-to matrix"),
        (",0,50|20,9,0|60,4,1", "ambiguous-file", "which side"),
        (",-50,50|20,9,0|60,4,1", "ambiguous-file", "stress_is"),
        ("Range,0,50|20,9,-1|60,4,1", "bad-cell", "row 2"),
    ],
)
def test_matrices_that_could_be_misread(text, code, named):
    with refused(code, says=named):
        read_blocks(upload(text))


@pytest.mark.filterwarnings("ignore:5 failures are few")
def test_grouped_lives(synthetic):
    fit = fk.fit_distribution(fk.read_sample(synthetic / "grouped_lives.csv"))
    assert (fit.life(0.1), fit.shape, fit.scale) == pytest.approx(
        (617.27, 2.81908, 1371.38), rel=1e-5
    )


def test_weibulls_bofors_steel(data):
    sample = fk.read_sample(data / "sample_bofors_steel.csv")
    fit = fk.fit_distribution(sample)
    assert sample.values.size == 389
    assert (fit.shape, fit.scale) == pytest.approx((17.5713, 47.3673), rel=1e-5)


@pytest.mark.parametrize("column", [None, "Failures"])
def test_failures_beside_suspensions(synthetic, column):
    sample = fk.read_sample(synthetic / "failures_beside_suspensions.csv", column)
    assert sample.values[~sample.runout].tolist() == [120, 410, 520, 700]
    assert sample.values[sample.runout].tolist() == [300, 600, 600, 900, 900, 900]


@pytest.mark.parametrize(
    "text",
    [
        "Life,Status,Qty|120,F,2|300,S,3|410,F,1",
        "Hours,Censored,Number of units|120,0,2|300,1,3|410,0,1|500,1,0",
        "Life,Censoring,Count|120,Exact,2|300,Right,3|410,Exact,1",
        "Life,Censoring,n|120,None,2|300,Right,3|410,None,1",
        "Cycles,Failures,Suspensions|120,2,0|300,,3|410,1,",
        "Failure times (h),Suspension times (min)|120,18000|120,18000|410,18000",
        "Cycles to failure,Run-outs|120,|,300|,300|120,|410,|,300",
        "Stress,Failures,Suspensions|90,120,300|90,120,300|90,410,300",
        "Life,Count|120,2|>300,3|410,1",
    ],
)
def test_one_sample_in_many_layouts(text):
    expected = [(120, 120, False)] * 2 + [(300, 300, True)] * 3 + [(410, 410, False)]
    assert specimens(fk.read_sample(upload(text))) == expected


@pytest.mark.parametrize(
    "text",
    [
        "From,To,Count|0,100,1|100,200,2|200,,3",
        "Start,End,Qty|*,100,1|100,200,2|200,*,3",
        "Lower (kcycles),Upper (kcycles),n|,0.1,1|0.1,0.2,2|0.2,inf,3",
        "Qty,Last Inspected,State F or S,State End Time|1,0,F,100|2,100,F,200|3,200,S,200",
        "Last inspection (h),Crack found at (h),Count|0,100,1|100,200,2|200,,3",
        "Inspection (h),Number failed,Number suspended|100,1,0|200,2,3",
        "Hours,Failures,Survivors|0-100,1,0|100-200,2,3",
        "Left,Right,Censoring,Count|0,100,Left,1|100,200,Interval,2|200,200,Right,3",
    ],
)
def test_lives_between_inspections(text):
    expected = [(0, 100, False)] + [(100, 200, False)] * 2 + [(200, 200, True)] * 3
    assert specimens(fk.read_sample(upload(text))) == expected


@pytest.mark.parametrize(
    ("text", "column"),
    [
        ("Low,High|100,250|130,400", "High"),
        ("Steel,Titanium|250,9|400,7", "Steel"),
        ("Batch 1,Batch 2|250,9|400,7", "Batch 1"),
        ("Start time,Cycles to crack|1,250|2,400", "Cycles to crack"),
        ("Cycles to failure,Test limit|250,900|400,900", "Cycles to failure"),
    ],
)
def test_columns_that_only_look_related(text, column):
    assert specimens(fk.read_sample(upload(text), column)) == [(250, 250, False), (400, 400, False)]


def test_limits_of_a_load_are_not_the_edges_of_a_class():
    assert blocks_of(upload("Upper limit,Lower limit,Cycles|30,10,9")) == [(10, 20, 9)]
    assert blocks_of(upload("A,400,1500|B,500,900"), stress_column=1, cycles_column=2)[0][0] == 400


def test_a_failure_before_the_first_look():
    for text in ("Life|<100|250", "Life,Censoring|100,Left|250,Exact"):
        assert specimens(fk.read_sample(upload(text))) == [(0, 100, False), (250, 250, False)]


@pytest.mark.parametrize(
    ("text", "code", "named"),
    [
        ("Life,Count|120,1.5|300,2", "bad-cell", "whole number"),
        ("Life,Count|120,1|300,", "bad-cell", "missing"),
        ("Failures,Suspensions|n/a,300|410,600", "bad-cell", "row 2.*missing"),
        ("Number in State,State|1,F|60,S", "missing-column", "which counts"),
        ("Left,Right|100,250|130,400", "ambiguous-file", "column="),
        ("Life,Count|120,1e9", "over-limit", "above the limit"),
        ("From,To|200,100|0,50", "bad-cell", "no less than"),
        ("From (h),To (min)|1,100|0,50", "unit-mismatch", "one unit"),
        ("Life,Censoring|100,Interval|200,Right", "missing-column", "one column of them"),
        ("Stress,n|300,50000|200,900000", "ambiguous-file", "column="),
    ],
)
def test_samples_that_could_be_misread(text, code, named):
    with refused(code, says=named):
        fk.read_sample(upload(text))


@pytest.mark.filterwarnings("ignore:The fit rests on")
def test_no_place_of_failure_is_a_runout(synthetic):
    tests = fk.read_sn_tests(synthetic / "failure_location.csv")
    assert tests.runout.tolist() == [False] * 5 + [True] * 2
    assert fk.fit_sn(tests).curve.exponent == pytest.approx(3.66, abs=0.005)


@pytest.mark.parametrize(
    "text",
    [
        "S,N,Crack origin|300,5e4,left|300,5e4,right|200,1e7,no failure",
        "S,N,Failure mode|300,5e4,weld toe|300,5e4,root|200,1e7,None",
        "S,N,Failure type|300,5e4,F|300,5e4,F|200,1e7,S",
        "S,N,Censoring|300,5e4,Exact|300,5e4,Exact|200,1e7,Right",
        "S,N,Side|300,5e4,Left|300,5e4,Right|200,>1e7,Right",
        "S,N,Specimens count|300,5e4,2|200,>1e7,1",
        "S,Cycles to failure,Run-out cycles|300,5e4,|300,5e4,|200,,1e7",
    ],
)
def test_one_set_of_tests_in_many_layouts(text):
    tests = fk.read_sn_tests(upload(text))
    assert (tests.cycles.tolist(), tests.runout.tolist()) == ([5e4, 5e4, 1e7], [False, False, True])


@pytest.mark.parametrize("labels", [("S355", "s355", "7075", "7075"), ("S355", "", "7075", "")])
def test_two_materials_are_not_pooled_unasked(labels):
    rows = zip(labels, ["300,5e4", "200,6e5", "150,7e4", "100,8e5"], strict=True)
    file = upload("Material,S,N|" + "|".join(map(",".join, rows)))
    with pytest.raises(ChooseColumn) as caught:
        fk.read_sn_tests(file)
    assert (caught.value.argument, caught.value.columns) == ("group", ["S355", "7075", "all"])
    tests = fk.read_sn_tests(file, group="7075")
    assert (tests.stress.tolist(), "2 other rows" in tests.read_as["Group"]) == ([150, 100], True)
    assert fk.read_sn_tests(file, group="all").stress.size == 4


def test_any_column_may_pick_the_rows():
    file = upload("Stress,Life|300,5e4|200,6e5|200,7e5")
    assert fk.read_sample(file, group_column="Stress", group="200").values.tolist() == [6e5, 7e5]


@pytest.mark.parametrize(
    ("read", "text", "code", "named"),
    [
        (
            fk.read_sn_tests,
            "S,N,Temperature (C)|300,5e4,20|200,6e5,400",
            "unused-column",
            "'Temperature' was not",
        ),
        (
            fk.read_sn_tests,
            "S,N,Surface|300,5e4,peened|200,6e5,as welded",
            "unused-column",
            "pooled",
        ),
        (
            fk.read_sn_tests,
            "S,N,Failure site|300,5e4,toe|200,6e5,-",
            "unmarked-runouts",
            "names no place",
        ),
        (
            fk.read_sn_tests,
            "S,N|300,5e4|200,6e5||Two more ran out",
            "unused-note",
            "row 5.*was not used",
        ),
        (
            fk.read_sn_tests,
            "Lives in thousands|S,N|300,50|200,6000",
            "unused-note",
            "row 1.*was not used",
        ),
        (
            lambda f: fk.read_sample(f, "N"),
            "Stress,N|300,5e4|200,6e5",
            "unused-column",
            "pooled over its levels",
        ),
        (fk.read_sample, "Life,Frequency|100,3|200,1", "assumed-counts", "number of specimens"),
        (fk.read_sample, "Life,Number failed|100,3|200,1", "unmarked-runouts", "no suspensions"),
        (fk.read_sample, "Start,End|30,400|70,900", "assumed-intervals", "their difference"),
        (read_blocks, "Gauge,Range,Cycles|A,10,5|B,10,7", "unused-column", "at one place"),
        (
            read_blocks,
            "Amplitude,Max stress,Cycles|10,90,5",
            "unused-column",
            "means are taken as zero",
        ),
        (
            read_crack_paths,
            "Test,Stress,Cycles,a|1,90,0,1|2,50,0,1",
            "unused-column",
            "one condition",
        ),
        (
            lambda f: read_blocks(f, stress_is="range"),
            "Max,Min,Cycles|9,1,5",
            "unused-key",
            "stress_is has no",
        ),
        (lambda f: fk.read_sample(f, group="a"), "Life|1|2", "unused-key", "group has no effect"),
    ],
)
def test_what_may_bear_on_the_result_warns(read, text, code, named):
    with warned(code, says=named):
        read(upload(text))


@pytest.mark.parametrize(
    ("read", "text"),
    [
        (fk.read_history, "t,x,Operator|0,1,A|1,2,B"),
        (fk.read_spectrum, "f,psd,Operator|1,1,A|2,2,B"),
        (fk.read_sn_tests, "S,N,Operator|300,5e4,A|200,6e5,B"),
        (fk.read_sample, "Life,Operator|5,A|6,B"),
        (read_blocks, "Range,Cycles,Operator|5,1,A|6,2,B"),
        (read_crack_paths, "Cycles,a,Operator|0,1,A|6,2,B"),
    ],
)
def test_every_reader_names_what_it_did_not_use(read, text):
    found = read(upload(f"Synthetic||{text}"))
    assert found.read_as["Columns not used"] == "Operator"
    assert found.read_as["Rows not used"] == "1, above the table"


def test_a_usage_names_what_it_did_not_use():
    table = read_table(upload("Name,Share,Peak,Pilot|Turn,1,9,A"))
    assert read_conditions(table, slope=4, normalise=False)[2]["Columns not used"] == "Pilot"


def test_a_specimens_name_in_two_letter_cases(synthetic):
    assert set(read_crack_paths(synthetic / "specimen_case.csv").specimen) == {"left", "Right"}
    assert len(set(read_crack_paths(upload("Test,Cycles,a|a,0,1|a,5,2|A,0,1|A,6,2")).specimen)) == 2


@pytest.mark.parametrize("interpolation", ["linear", "log-log"])
def test_a_spectrum_with_a_step(synthetic, interpolation):
    spectrum = fk.read_spectrum(synthetic / "step_spectrum.csv", interpolation=interpolation)
    assert spectrum.rms**2 == pytest.approx(0.01 * 80 + 0.04 * 400, rel=1e-7)
    assert spectrum.moment(4) == pytest.approx(
        (0.01 * (100**5 - 20**5) + 0.04 * (500**5 - 100**5)) / 5
    )
    falling = fk.read_spectrum(upload("f,G|500,0.04|100,0.04|100,0.01|20,0.01"))
    assert falling.rms == pytest.approx(spectrum.rms)


@pytest.mark.parametrize(
    "header",
    [
        "Truck,,Air,",
        "Truck,,Air,|Hz,g2/Hz,Hz,g2/Hz",
        "Truck,,Air,|Frequency,PSD,Frequency,PSD",
        "Hz,Truck,Hz,Air",
    ],
)
@pytest.mark.filterwarnings("ignore:.*points are joined")
def test_profiles_side_by_side(synthetic, header):
    rows = (synthetic / "profiles_side_by_side.csv").read_text().partition("\n")[2]
    file = upload(f"{header}|{rows}")
    with pytest.raises(ChooseColumn) as caught:
        fk.read_spectrum(file)
    assert (caught.value.argument, caught.value.columns) == ("column", ["Truck", "Air"])
    assert fk.read_spectrum(file, "Truck").frequency_hz.tolist() == [1, 4, 200]
    np.testing.assert_array_equal(fk.read_spectrum(file, "air").density, [2e-4, 0.01, 0.01, 1e-4])
