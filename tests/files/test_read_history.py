import numpy as np
import pytest
from notices import refused, warned

import fatiguekit as fk
from fatiguekit.files.table import ChooseColumn


def record(times, heading="Time (s)"):
    return f"{heading};x\n" + "".join(f"{time};{row % 3}.5\n" for row, time in enumerate(times))


@pytest.mark.parametrize(
    ("name", "column", "samples", "rate", "unit", "count", "cubes"),
    [
        ("hist_wafo_sea.dat", None, 9524, 4, "", 1085.5, 1617.157213),
        ("hist_rfcnt_long_series.csv", None, 10001, None, "", 2363.5, 1.439717603e11),
        ("hist_munich_bridge_strain_cut.csv", None, 30000, 100, "um/m", 9308.5, 3139.911003),
        ("hist_fast_DLC2.3_1.out", "RootMyc1", 1201, 20, "kN·m", 11, 1.548218964e12),
    ],
)
def test_other_peoples_records(data, name, column, samples, rate, unit, count, cubes):
    history = fk.read_history(data / name, column)
    assert (len(history), history.sample_rate_hz, history.unit) == (samples, rate, unit)
    cycles = fk.rainflow(history)
    assert cycles.count.sum() == count
    assert cycles.count @ cycles.range**3 == pytest.approx(cubes, rel=1e-9)


def test_the_published_rpc_record(data):
    with pytest.raises(ChooseColumn, match="5 columns"):
        fk.read_history(data / "hist_rpc3_SignalExample.rsp")
    history = fk.read_history(data / "hist_rpc3_SignalExample.rsp", 0)
    assert (len(history), history.sample_rate_hz, history.unit) == (2048, 250, "N")
    cycles = fk.rainflow(history, "repeat")
    assert cycles.count @ cycles.range**5 == pytest.approx(1.20005e14, rel=5e-6)


@pytest.mark.parametrize(
    ("heading", "times", "rate"),
    [
        ("t [ms]", [0, 4, 8], 250),
        ("time_min", [0, 1, 2], 1 / 60),
        ("Zeit", [10, 10.5, 11], 2),
        ("Time", [1700000000.01, 1700000000.02, 1700000000.03], 100),
        ("When", ["2024-03-31T01:59:59+01:00", "2024-03-31T03:00:00+02:00"], 1),
        ("When", ["31.01.2024 23:59:59.5", "01.02.2024 00:00:00.0"], 2),
        (
            "When",
            [
                f"0{d}/02/2024 {t}"
                for d, t in [(1, "23:58"), (1, "23:59"), (2, "00:00"), (2, "00:01")]
            ],
            1 / 60,
        ),
        ("When", ["1/31/2024 12:59:59 PM", "1/31/2024 1:00:00 PM"], 1),
        ("When", ["4 Nov 2022 09:20:05", "4 Nov 2022 09:20:07"], 0.5),
        ("When", ["09:59:59.9", "10:00:00.0"], 10),
        ("Date;Time", ["2024-01-31;23:59:59", "2024-02-01;00:00:00"], 1),
    ],
)
def test_the_rate_comes_from_the_time(make, heading, times, rate):
    history = fk.read_history(make.text(record(times, heading)))
    assert history.sample_rate_hz == pytest.approx(rate, rel=1e-5)


@pytest.mark.parametrize("rate", [30, 256, 512, 750, 1024, 2048])
@pytest.mark.parametrize("form", ["{:.3f}", "{:.5g}", "{:.6e}"])
def test_rounded_time_is_not_uneven(make, rate, form):
    times = [form.format(row / rate) for row in range(3000)]
    history = fk.read_history(make.text(record(times)), decimal=".")
    assert history.sample_rate_hz == pytest.approx(rate, rel=1e-5)


def test_time_in_single_precision_is_not_uneven(make):
    array = np.column_stack([np.arange(200_000) / 1000, np.arange(200_000) % 2]).astype("f4")
    assert fk.read_history(make.npy(array)).sample_rate_hz == pytest.approx(1000, rel=1e-7)


@pytest.mark.parametrize(("rate", "digits"), [(1000, 3), (100, 4), (256, 3)])
def test_one_lost_sample_is_not_rounding(make, rate, digits):
    times = [f"{row / rate:.{digits}f}" for row in range(1000) if row != 500]
    with refused("bad-cell", "holes", says=r"row 502.*time jumps over 1 "):
        fk.read_history(make.text(record(times)))


def test_uneven_time_warns_and_keeps_the_duration(make):
    with warned("uneven-time"):
        history = fk.read_history(make.text(record([0, 0.11, 0.5, 0.57, 1.3, 1.5, 3])))
    assert history.sample_rate_hz == 2


@pytest.mark.parametrize(
    ("text", "code", "message"),
    [
        (record([0, 1, 2, 1.5, 3]), "bad-cell", r"row 5, column 'Time': time goes back"),
        (record([1, 1, 1]), "bad-cell", "stands still"),
        (record([0, "", 2]), "bad-cell", r"row 3.*time is missing"),
        (record([0, 1], "Time (fortnights)"), "ambiguous-file", "no known unit of time"),
        (record([45000.25, 45000.26], "Time"), "ambiguous-file", "spreadsheet's date"),
        (
            record(["01/02/2024", "02/02/2024", "03/02/2024"], "Day"),
            "bad-cell",
            "day or the month first",
        ),
        (record(["10:01", "10:02"]), "bad-cell", "not a clear time"),
        ("x\n1\nNaN\n3\n", "bad-cell", r"row 3.*missing.*holes=\"split\""),
        ("x\n1\n", "too-few-data", "one sample"),
        ("t,a,b\n0,1,2\n1,3,4\n", "ambiguous-file", "column= one of: 'a', 'b'"),
        ("5 1\n2 3\n7 4\n", "ambiguous-file", "2 columns that could hold the load"),
    ],
)
def test_refusals(make, text, code, message):
    with refused(code, says=message):
        fk.read_history(make.text(text))


def test_holes_are_split_or_bridged(make):
    file = make.text("t,x\n0,\n1,2\n2,\n3,6\n4,1\n5,0\n8,9\n9,3\n")
    split, bridged = (fk.read_history(file, holes=way) for way in ("split", "bridge"))
    assert [part.tolist() for part in split.segments()] == [[2], [6, 1, 0], [9, 3]]
    assert (bridged.values.tolist(), bridged.breaks) == ([2, 4, 6, 1, 0, 3, 6, 9, 3], ())
    assert split.sample_rate_hz == bridged.sample_rate_hz == 1
    with refused("too-few-data", "holes", says="a bridge would make up"):
        fk.read_history(make.text(record([0, 1, 2, 3, 4, 10**9])), holes="bridge")


@pytest.mark.parametrize(
    "text", [",x\n0,5.5\n1,3\n2,4\n", "Sample,x\n1,5.5\n2,3\n3,4", "S\n5.5\n3\n4"]
)
def test_a_count_of_rows_is_neither_time_nor_load(make, text):
    history = fk.read_history(make.text(text))
    assert (history.values.tolist(), history.sample_rate_hz) == ([5.5, 3, 4], None)


@pytest.mark.parametrize(
    ("text", "options", "code", "message"),
    [
        ("x\n1\n2\n\n1\n", {}, "skipped-rows", "row 4: blank"),
        ("0.1\n0.2\n0.3\n0.4\n", {}, "only-rises", "only rises"),
        (record([0, 1, 2]), {"sample_rate_hz": 5}, "overridden-rate", "1 Hz, but the 5 Hz"),
        ("e (mm/mm)\n350\n-20\n", {"modulus": 2e5}, "inelastic-strain", "not elastic"),
    ],
)
def test_warnings(make, text, options, code, message):
    with warned(code, says=message):
        fk.read_history(make.text(text), **options)


@pytest.mark.parametrize(("unit", "strain"), [("µm/m", 1000), ("%", 0.1), ("mm/mm", 0.001)])
def test_strain_to_stress(make, unit, strain):
    file = make.text(f"Gauge ({unit})\n0\n{strain}\n")
    assert (fk.read_history(file).values[1], fk.read_history(file).unit) == (strain, unit)
    history = fk.read_history(file, modulus=210_000, modulus_unit="MPa")
    assert (history.values[1], history.unit) == (pytest.approx(210), "MPa")
    assert unit in history.read_as["Converted"]


def test_a_modulus_needs_a_unit_of_strain(make):
    file = make.text("Strain\n0\n500\n")
    with refused("unit-mismatch", "modulus", says="states no unit"):
        fk.read_history(file, modulus=2e5)
    assert fk.read_history(file, modulus=2e5, unit="um/m").values[1] == pytest.approx(100)
