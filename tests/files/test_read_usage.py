import pytest
from hypothesis import given
from hypothesis import strategies as st
from notices import refused, warned

from fatiguekit import InputError
from fatiguekit.files.source import Upload
from fatiguekit.files.usage import read_usage
from fatiguekit.reliability.retirement import NormalLoad, WeibullLoad

# Synthetic.
MIXED = """Condition,Share,Peak [MPa],Slope,Mean [MPa],Deviation [MPa]
Hover,0.25,,,80.5,8
Turn,0.05,210,4,,
Cruise,0.7,120,2.5,,
"""


def read(text, encoding="utf-8", **options):
    return read_usage(Upload("usage.csv", text.encode(encoding)), cycles_per_hour=100, **options)


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (MIXED, "utf-8"),
        (MIXED.replace(",", ";").replace(".", ",").replace("\n", "\r\n"), "utf-8-sig"),
        ("Main rotor link\n\n" + MIXED.replace(",", "\t"), "utf-16"),
    ],
)
def test_mixed_rows(text, encoding):
    usage = read(text, encoding)
    assert usage.loads == (
        NormalLoad(80.5, 8),
        WeibullLoad.from_peak(210, 4),
        WeibullLoad.from_peak(120, 2.5),
    )
    assert usage.shares.tolist() == [0.25, 0.05, 0.7]
    assert (usage.names, usage.unit) == (("Hover", "Turn", "Cruise"), "MPa")


def test_the_headings_of_the_paper():
    text = "Peak Load (95%),% Time,eta\n2300,0.4,1748.244161\n100,0.6,76.01061571\n"
    usage = read(text, slope=4)
    assert usage.loads[0] == WeibullLoad(1748.244161, 4) and usage.unit == ""
    with refused("conflicting-keys", "peak", says=r"row 2: a peak of 2300 at slope 3"):
        read(text, slope=3)


def test_percentages_weights_and_units():
    assert read("share,peak\n20,5\n80,3\n", slope=2).shares.tolist() == [0.2, 0.8]
    assert read("time,peak\n1,5\n3,3\n", slope=2, normalise=True).shares.tolist() == [0.25, 0.75]
    assert read("share,mean [ksi],sd [psi]\n1,2,500\n").loads[0].deviation == pytest.approx(0.5)


def test_an_unused_column_is_named():
    with warned("unused-column", says="'Rpm' was not used"):
        read("share,peak,Rpm\n1,5,300\n", slope=2)


@pytest.mark.parametrize(
    ("text", "code", "said"),
    [
        ("share,peak\n0.5,5\n0.4,3\n", "out-of-range", "'share': the shares must sum .* 0.9"),
        ("share,peak\n1,5\n", "missing-key", "row 2: slope is missing"),
        ("share,mean,sd\n1,5,-1\n", "bad-cell", "row 2, column 'sd': -1 must be zero or more"),
        ("share,mean,sd\n0.5,5,1\n0.5,4,\n", "conflicting-keys", "row 3: it has mean"),
        ("share,peak,mean,sd\n1,9,5,1\n", "conflicting-keys", "it has peak, mean and deviation"),
        ("share,peak,slope,minimum\n0.5,9,2,1\n0.5,9,2,#REF!\n", "bad-cell", "row 3.*#REF!"),
        ("share,distribution,mean,sd\n1,lognormal,5,1\n", "bad-cell", "cannot be 'lognormal'"),
        ("share,mean [kN],sd [MPa]\n1,5,1\n", "unit-mismatch", "cannot be turned into kN"),
        ("share,peak a,peak b\n1,5,1\n", "ambiguous-file", "could be the peak"),
        ("share,peak range,slope\n1,5,2\n", "unsupported-format", "amplitudes"),
        ("share,mean stress,amplitude,sd\n1,5,20,2\n", "ambiguous-file", "mean stress"),
        ("0.5,5\n0.5,3\n", "missing-column", "needs a column headed share"),
        ("share,peak\n" + "0.5,1\n" * 1001, "over-limit", "limit of 1,000"),
    ],
    ids=lambda value: value[:30],
)
def test_refusals(text, code, said):
    with refused(code, says=said):
        read(text)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::fatiguekit.DataWarning")
@given(st.integers(0, len(MIXED)), st.integers(0, 5), st.text("0123456789,.;-e\n#% ", max_size=5))
def test_a_damaged_table_is_read_or_refused(start, length, insert):
    try:
        usage = read(MIXED[:start] + insert + MIXED[start + length :])
    except InputError as error:
        assert "usage.csv" in str(error)
    else:
        assert usage.shares.sum() == pytest.approx(1)
