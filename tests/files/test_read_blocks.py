import numpy as np
import pytest
from notices import refused, warned

from fatiguekit.files.blocks import read_blocks
from fatiguekit.files.crack_paths import read_crack_paths
from fatiguekit.files.source import Upload


def upload(text):
    return Upload("table.csv", text.replace("|", "\n").encode())


@pytest.mark.parametrize(
    "text",
    [
        "Amplitude (MPa),Mean (MPa),Cycles|400,50,1500|250,-20,20000",
        "Block;n;Sm [GPa];Stress range [MPa]|1;1500;0,05;800|2;20000;-0,02;500",
        "Max (MPa),Min (MPa),kcycles|450,-350,1.5|230,-270,20",
        "Step\tCount\tmean\tSa_MPa|1\t1500\t50\t400|2\t20000\t-20\t250",
    ],
)
def test_blocks_as_people_write_them(text):
    blocks = read_blocks(upload(text))
    found = blocks.cycles.amplitude, blocks.cycles.mean, blocks.cycles.count
    np.testing.assert_allclose(found, [[400, 250], [50, -20], [1500, 20000]])
    assert blocks.unit == "MPa"


@pytest.mark.parametrize(
    ("text", "code", "named"),
    [
        ("400;1500|250;20000", "ambiguous-file", "cycles_column="),
        ("Amplitude,Cycles|400,-1", "bad-cell", "row 2"),
        ("Amplitude,Cycles|400,10|,20", "bad-cell", "row 3"),
        ("Amplitude,Cumulative cycles|400,10|300,20", "unsupported-format", "running total"),
        ("Max,Min,Cycles|100,200,5", "bad-cell", "no less than"),
        ("Amplitude (MPa),Mean (kN),Cycles|400,1,5", "unit-mismatch", "one unit"),
        ("Amplitude|400|300", "missing-column", "no column headed as cycles"),
        (
            "Amplitude,Cycles to failure,Cycles applied|400,1e4,10",
            "ambiguous-file",
            "cycles_column=",
        ),
    ],
)
def test_blocks_that_could_be_misread_are_refused(text, code, named):
    with refused(code, says=named):
        read_blocks(upload(text))


def test_an_unused_stress_ratio_warns():
    with warned("unused-column", says="'R' was not used"):
        read_blocks(upload("Amplitude,R,Cycles|400,0.1,5"))


@pytest.mark.parametrize(
    "text",
    [
        "Specimen,Cycles,Crack length (mm)|A,0,9|A,20000,11.5|B,0,9",
        "a [mm];N;Test no|9;0;1|11,5;20000;1|9;0;2",
        "ID,kcycles,2a (mm)|7,0,18|7,20,23|8,0,18",
        "millimetres,specimen,megacycles|9,1,0|11.5,1,0.02|9,2,0",
    ],
)
def test_crack_paths_as_people_write_them(text):
    paths = read_crack_paths(upload(text))
    np.testing.assert_allclose([paths.cycles, paths.size], [[0, 20000, 0], [9, 11.5, 9]])
    assert paths.specimen[0] == paths.specimen[1] != paths.specimen[2]
    assert paths.unit == "mm"


@pytest.mark.parametrize(
    ("text", "code", "named"),
    [
        ("Cycles,Crack A,Crack B|0,1,1|5,2,3", "ambiguous-file", "size_column="),
        ("Specimen,Cycles,Size|A,0,1|,5,2", "bad-cell", "row 3"),
        ("Cycles,Size|0,0|5,2", "bad-cell", "above zero"),
    ],
)
def test_paths_that_could_be_misread_are_refused(text, code, named):
    with refused(code, says=named):
        read_crack_paths(upload(text))


def test_hudaks_file(data):
    paths = read_crack_paths(data / "crack_hudak_alloya.csv")
    assert (len(set(paths.specimen)), paths.unit, paths.cycles.max()) == (21, "in", 120_000)
    assert len(set(paths.specimen[paths.size >= 1.6])) == 12
