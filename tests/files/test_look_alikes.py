"""Files that look like one thing and are another. All are synthetic."""

import h5py
import numpy as np
import pandas as pd
import pytest
from notices import refused, warned
from nptdms import ChannelObject, TdmsWriter
from scipy import io

import fatiguekit as fk
from fatiguekit.files.blocks import read_blocks
from fatiguekit.files.source import Upload


def upload(text):
    return Upload("table.csv", text.replace("|", "\n").encode())


@pytest.mark.parametrize("suffix", ["csv", "parquet"])
@pytest.mark.parametrize("place", [{"Gauge": ["A", "B"] * 30}, {"Node ID": np.repeat([7, 9], 30)}])
def test_rows_of_several_gauges_are_no_one_record(tmp_path, suffix, place):
    table, path = pd.DataFrame({**place, "Stress (MPa)": np.sin(range(60))}), tmp_path / "a"
    getattr(table, f"to_{suffix}")(path, index=False)
    with refused("unsupported-format", says="rows for 2 places"):
        fk.read_history(path, "Stress")


@pytest.mark.parametrize("rows", ["0,20,9|20,40,6|80,100,5", "0,19.9,9|20,39.9,6|80,99.9,5"])
def test_bins_that_do_not_touch(rows):
    file = upload(f"Min (MPa),Max (MPa),Count|{rows}")
    with refused("ambiguous-file", "stress_is"):
        read_blocks(file)
    assert read_blocks(file, stress_is="range").cycles.range == pytest.approx([10, 30, 90], 0.01)


@pytest.mark.parametrize(
    ("text", "code", "words"),
    [
        ("Life,Number|100,5|200,12|300,9|400,3", "unused-column", "count_column"),
        ("Life,No.|100,5|200,12|300,12|400,3", "unused-column", "count_column"),
        ("Life,#|100,5|200,12|300,9|400,3", "unused-column", "count_column"),
        ("Life,Units|100,2|200,3|300,1", "unused-column", "count_column"),
        ("Life,Cumulative failures|100,1|200,3|300,6", "unused-column", "count_column"),
        ("Life,Type|100,welded|200,plain|300,welded|400,plain", "unused-column", "pooled"),
        ("Life|100|200|350|420|1070", "summary-row", "the sum of those above"),
        ("Life|100|200|350|420|267.5", "summary-row", "the mean of those above"),
    ],
)
def test_what_may_change_the_specimens_is_warned_of(text, code, words):
    with warned(code, says=words):
        fk.read_sample(upload(text), "Life")


@pytest.mark.parametrize(
    ("text", "runouts"),
    [
        ("No.,Life|3,100|1,200|4,350|2,420", 0),
        ("Life,Failure side|100,Left|200,Right|350,Left|420,Right", 0),
        ("Life,Remarks|100,|200,|350,|420,still running", 1),
        ("Failures (h),Survivors (h)|100,350|200,420", 2),
    ],
)
def test_four_exact_lives(text, runouts):
    sample = fk.read_sample(upload(text))
    assert sample.values.tolist() == [100, 200, 350, 420]
    assert (sample.runout.sum(), sample.between.sum()) == (runouts, 0)


@pytest.mark.parametrize(
    "text", ["Start,End,Life|100,400,300|400,900,500|900,1100,200", "Life,Weight|1,250|2,252|3,249"]
)
def test_a_doubtful_column_of_lives_is_asked_for(text):
    with pytest.raises(fk.ChooseColumn):
        fk.read_sample(upload(text))


def test_a_row_of_statistics_is_no_specimen():
    with refused("bad-cell", says="sums up"):
        fk.read_sample(upload("Specimen,Life|a,100|b,200|c,350|Std. dev.,126"))


def test_a_last_good_inspection_starts_an_interval():
    sample = fk.read_sample(upload("Last OK,Cycles at detection|50,100|100,200|200,300"))
    assert sample.last_intact.tolist() == [50, 100, 200]


def test_counts_that_are_halves_or_shares():
    halves = read_blocks(upload("Range,n_half|10,1000|30,100"), cycles_column="n_half")
    assert halves.cycles.count.tolist() == [500, 50]
    with warned("unclear-multiplier", "multiplier", says="holds shares"):
        read_blocks(upload("Range,Cycles (%)|10,90|30,10"))


def test_a_peak_to_peak_stress_is_a_range_and_no_unit():
    blocks = read_blocks(upload("Stress (p-p),Cycles|10,90|30,10"))
    assert (blocks.cycles.range.tolist(), blocks.unit) == ([10, 30], "")


def test_a_pages_number_above_its_header():
    report = "TIME  SX|0 1|1 -3|2 5||PAGE 2|TIME  SX|3 1|4 -3|5 5"
    assert fk.read_history(upload(report)).values.tolist() == [1, -3, 5, 1, -3, 5]


def test_raw_numbers_are_not_taken_for_stresses(tmp_path):
    about = {"unit_string": "MPa", "NI_Number_Of_Scales": 1, "NI_Scale[0]_Scale_Type": "Map Ranges"}
    with TdmsWriter(tmp_path / "a.tdms") as file:
        file.write_segment([ChannelObject("g", "s", np.int16([1, 9, 2, 8]), about)])
    with refused("unsupported-format", says="Map Ranges"):
        fk.read_history(tmp_path / "a.tdms")
    with h5py.File(tmp_path / "a.h5", "w") as file:
        file.create_dataset("stress", data=np.int16([1, 9, 2, 8])).attrs["gain"] = 0.1
    with warned("unapplied-scale", says="gain"):
        fk.read_history(tmp_path / "a.h5")


def test_a_rate_keeps_its_unit(tmp_path):
    values = [1.0, 9, 2, 8]
    with h5py.File(tmp_path / "a.h5", "w") as file:
        file["stress"] = values
        file.create_dataset("fs", data=2).attrs["units"] = "kHz"
    with h5py.File(tmp_path / "b.h5", "w") as file:
        file.create_dataset("stress", data=values).attrs.update(dt=0.5, dt_unit="ms")
    io.savemat(tmp_path / "c.mat", {"stress": values, "dt": 0.5, "dt_unit": "ms"})
    for name in ("a.h5", "b.h5", "c.mat"):
        assert fk.read_history(tmp_path / name).sample_rate_hz == pytest.approx(2000)
    io.savemat(tmp_path / "d.mat", {"s1": values, "s2": values, "Fs": 100, "Fs2": 500})
    with warned("unclear-rate", "sample_rate_hz", says="Fs2"):
        fk.read_history(tmp_path / "d.mat", "s2")


def test_marks_that_cannot_be_read_are_warned_of(tmp_path):
    marks = np.array(["no", "no", "yes"], object)
    tests = {"stress": [300.0, 250, 200], "cycles": [1e4, 1e5, 1e7], "runout": marks}
    io.savemat(tmp_path / "a.mat", tests)
    with warned("unused-column", says="'runout' cannot be read"):
        fk.read_sn_tests(tmp_path / "a.mat")


def test_a_universal_file_that_is_cut_short():
    with refused("unreadable-file", says="cut short"):
        fk.read_history(Upload("a.uff", b"    -1\n    58\nStress\nNONE\n  1.0 2.0"))


def test_sound_tables_that_resemble_those():
    replicates = upload("Number,Life (cycles)|1,1100|2,1300|1,2500|2,2900|1,5200|2,6100")
    assert fk.read_sample(replicates).values.size == 6
    extremes = read_blocks(upload("Smin,Smax,Cycles (50% duty)|0,50,1000|100,150,200|200,250,30"))
    assert extremes.cycles.range.tolist() == [50, 50, 50]
    route = "Time (s),Location,Stress (MPa)|0,road,1|1,road,9|2,track,2|3,track,8"
    assert len(fk.read_history(upload(route))) == 4
