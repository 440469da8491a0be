import numpy as np
import pytest
from notices import refused, warned
from scipy import stats

import fatiguekit as fk
from fatiguekit.files.sn_tests import stated_ratios
from fatiguekit.files.table import ChooseColumn, read_table


def marked(heading, failure, runout):
    return f"Stress,Cycles,{heading}\n300,5e4,{failure}\n250,4e5,{failure}\n200,1e7,{runout}\n"


def test_the_laminate_panels(data):
    tests = fk.read_sn_tests(data / "sn_laminate_panel.csv")
    assert (tests.cycles.size, tests.runout.sum(), tests.unit) == (125, 10, "MPa")
    assert (tests.stress[0], tests.cycles[0]) == (380, pytest.approx(34_200))


def test_the_fractures_with_a_fatigue_limit(data):
    tests = fk.read_sn_tests(data / "sn_pylife_fractures.csv")
    assert (tests.cycles.size, tests.runout.sum()) == (30, 8)
    slope = np.polyfit(*np.log([tests.stress, tests.cycles])[:, ~tests.runout], 1)[0]
    assert -slope == pytest.approx(8.626, abs=5e-4)


def test_the_ragged_aluminium_lives(data):
    path = data / "life_6061T6_birnbaum_saunders.csv"
    with pytest.raises(ChooseColumn) as caught:
        fk.read_sample(path)
    samples = [fk.read_sample(path, name).values for name in caught.value.columns]
    assert [sample.size for sample in samples] == [101, 102, 101]
    shape, _, scale = stats.fatiguelife.fit(samples[2], floc=0)
    assert (shape, scale) == pytest.approx((0.17038, 131.819), rel=1e-4)


@pytest.mark.parametrize(
    "text",
    [
        marked("Comment", "Failure", "RunOut"),
        marked("Note", "", "run-out"),
        marked("Result", "broke at the grip", "did not fail"),
        marked("Failed", "failed", "no failure"),
        marked("Censoring", "uncensored", "right-censored"),
        marked("Status", "F", "S"),
        marked("Failed", 1, 0),
        marked("isFailure", "TRUE", "FALSE"),
        marked("Not failed", 0, 1),
        marked("Censored", "0.0", "1.0"),
        marked("Run-out?", "no", "yes"),
        marked("runout", "", "x"),
        marked("Runout", "F", "T"),
        "S,N\n300,5e4\n250,4e5\n200,>1e7\n",
        "S,N\n300,5e4\n250,4e5\n200,1e7+\n",
        "S,N\n300,5e4\n250,4e5\n200,10^7 (runout)\n",
        "5e4 300\n4e5 250\n>1e7 200\n",
        "No,Mean stress,Max stress,Sa,Nf\n1,9,309,300,5e4\n2,9,259,250,4e5\n3,9,209,200,>1e7\n",
        "Δσ (MPa),Cycles to failure\n600,5e4\n500,4e5\n400,>1e7\n",
        "Stress range,Reversals\n600,1e5\n500,8e5\n400,>2e7\n",
    ],
)
def test_ways_to_write_the_same_tests(make, text):
    tests = fk.read_sn_tests(make.text(text))
    assert tests.stress.tolist() == [300, 250, 200]
    assert tests.cycles.tolist() == [5e4, 4e5, 1e7]
    assert tests.runout.tolist() == [False, False, True]


@pytest.mark.parametrize(
    ("text", "code", "message"),
    [
        (marked("Status", 1, 0), "ambiguous-file", r"row 2.*may mean a failure or a run-out"),
        (marked("Censoring Indicator", 0, 1), "ambiguous-file", "may mean"),
        (marked("Failed (0=yes)", 0, 1), "ambiguous-file", "may mean"),
        (marked("Failed/Runout", 0, 1), "ambiguous-file", "may mean"),
        ("300 5e4 1\n200 1e7 0\n", "ambiguous-file", "may mean"),
        (marked("Status", "failed", ""), "bad-cell", r"row 4.*mark is missing"),
        (marked("Status", "failed", "not yet broken"), "bad-cell", r"row 4.*not known"),
        (
            "S,N,Status\n300,5e4,failed\n200,>1e7,failed\n",
            "bad-cell",
            r"row 3.*marked as a run-out",
        ),
        ("S,N\n300,5e4\n200,<1e7\n", "bad-cell", r"row 3.*not a number"),
        ("S,N\n300,5e4\n200,0\n", "bad-cell", r"row 3.*above zero"),
        ("S,log N\n300,4.5\n200,6.1\n", "unsupported-format", "logarithms"),
        ("S,N x 10^-3\n300,4.5\n200,6.1\n", "ambiguous-file", "scale.*unclear"),
        ("S,Life (h)\n300,4.5\n200,6.1\n", "unit-mismatch", "not in cycles"),
        ("Specimen,Cycles\n1,5e4\n2,6e4\n", "ambiguous-file", "plainly a stress"),
        ("Stress A,Stress B,N\n1,2,5e4\n", "ambiguous-file", "stress_column= one of"),
    ],
)
def test_refusals(make, text, code, message):
    with refused(code, says=message):
        fk.read_sn_tests(make.text(text))


def test_options_settle_what_the_file_does_not(make):
    file = make.text(marked("Status", 1, 0))
    tests = fk.read_sn_tests(file, runout_mark="0", stress_is="range", multiplier=10)
    assert tests.runout.tolist() == [False, False, True]
    assert (tests.stress[0], tests.cycles[0]) == (150, 5e5)
    assert "halved" in tests.read_as["Converted"]


@pytest.mark.parametrize(
    ("text", "code", "message"),
    [
        ("Smax,N\n300,5e4\n200,6e5\n", "maximum-as-amplitude", "maximum stress"),
        ("S,N\n300,5e4\n200,1e7\n190,1e7\n", "unmarked-runouts", "look like run-outs"),
        ("S,N\n300,50\n200,600\n", "short-lives", "no life reaches 1,000"),
        ("S,N,R\n300,5e4,-1\n200,6e5,0.1\n", "unused-column", "one stress ratio"),
        ("S,N (limit 1e7)\n300,5e4\n200,6e5\n", "unclear-multiplier", "not taken as a multiplier"),
        (marked("Flag", 0, 1), "unused-column", "'Flag' was not used"),
        (marked("Failed", "", ""), "unmarked-runouts", "'Failed' is empty"),
    ],
)
def test_warnings(make, text, code, message):
    with warned(code, says=message):
        assert not fk.read_sn_tests(make.text(text)).runout.any()


@pytest.mark.parametrize(
    ("heading", "factor"),
    [
        *[(h, 1e3) for h in ("kilocycles", "Life (kcycles)", "N (×10³)", "N/1000", "10^3 cycles")],
        *[(h, 1e6) for h in ("Millions of cycles", "N_Mcycles", "Life [1e6 cycles]", "N (M)")],
        *[(h, 1) for h in ("psi21k", "Miner sum", "Distance (m)", "Life (100 MPa)")],
    ],
)
def test_multipliers(make, heading, factor):
    sample = fk.read_sample(make.text(f"{heading}\n1.5\n2\n"))
    assert sample.values.tolist() == [1.5 * factor, 2 * factor]


def test_a_sample_with_names_and_marks(make):
    sample = fk.read_sample(make.text("Specimen,Life (h),Suspended\n1,80,no\n2,95,yes\n"))
    assert (sample.values.tolist(), sample.runout.tolist()) == ([80, 95], [False, True])
    assert (sample.name, sample.unit) == ("Life", "h")


@pytest.mark.parametrize("text", ["a,b\n1,2\n,3\n4,5\n", "a,id\n1,A\n,B\n", "a,b\n1,2\n#REF!,3\n"])
def test_a_hole_in_a_sample_is_not_a_ragged_end(make, text):
    with refused("bad-cell", says=r"row 3.*missing"):
        fk.read_sample(make.text(text), "a")


def test_a_table_that_was_read_gives_its_tests_without_the_file(tmp_path):
    path = tmp_path / "a.csv"
    path.write_text("Range (MPa),Cycles,R\n400,85000,0.1\n200,9000000,0.1\n")
    direct, table = fk.read_sn_tests(path), read_table(path)
    path.unlink()
    tests = fk.read_sn_tests(table)
    assert (tests.stress.tolist(), tests.read_as) == (direct.stress.tolist(), direct.read_as)
    title, ratios = stated_ratios(table, tests.read_as["Stress"], "range")
    assert (title, ratios.tolist()) == ("column 'R'", [0.1, 0.1])
