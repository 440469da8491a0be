"""Text as solvers and loggers write it, and numbers in a record that are not load."""

import io

import numpy as np
import pytest
from notices import refused, warned

import fatiguekit as fk
from fatiguekit.files.formats import text as text_format
from fatiguekit.files.formats.text import _body
from fatiguekit.files.source import Upload
from fatiguekit.files.table import ChooseColumn, read_table

WAVE = np.round(40 * np.sin(np.arange(120) * 0.9), 2)


def test_a_campbell_table(synthetic):
    path = synthetic / "logger_toa5.dat"
    with pytest.raises(ChooseColumn) as caught:
        fk.read_history(path)
    assert caught.value.columns == ["SG_North", "SG_South"]
    history = fk.read_history(path, "SG_North")
    assert (history.unit, history.sample_rate_hz, history.values[1]) == ("microstrain", 2, 89.12)
    assert history.read_as["Columns not used"] == "RECORD, SG_South"


def test_a_campbell_table_with_indexed_names_and_lost_samples(make):
    head = '"TOA5","a","CR1000X","1","Std","CPU:a","2","T"\n"TIMESTAMP","RECORD","SG(1)","SG(2)"\n'
    head += '"TS","RN","","Deg C"\n"","","Avg","Avg"\n'
    rows = [f'"2024-03-04 10:00:0{n}",{n},{x},20\n' for n, x in enumerate([1, '"NAN"', 3])]
    history = fk.read_history(make.text(head + "".join(rows)), "SG(1)", holes="bridge")
    assert (history.values.tolist(), history.unit) == ([1, 2, 3], "")


def test_a_third_row_of_words_under_names_and_units(make):
    table = read_table(make.text("Time,Gauge\ns,MPa\nSmp,Avg\n0,1\n1,2\n"))
    assert [(column.name, column.unit) for column in table.columns] == [
        ("Time", "s"),
        ("Gauge", "MPa"),
    ]


def test_a_footer(synthetic):
    history = fk.read_history(synthetic / "footer.out")
    assert (history.values.tolist(), history.unit) == ([0, 2, -1], "m")
    assert "10, below the table ('The run ended here.')" in history.read_as["Rows not used"]


@pytest.mark.parametrize(
    "footer", ["END", "\nCPU time 12.5 s\nErrors: 0", "\n*** 120 steps written ***"]
)
@pytest.mark.parametrize("mark", ["    ", ",", "\t"])
@pytest.mark.parametrize("in_blocks", [False, True])
def test_a_report_in_pages(make, monkeypatch, mark, footer, in_blocks):
    if in_blocks:
        monkeypatch.setattr(text_format, "HEAD_BYTES", 700)
        monkeypatch.setattr(_body, "BLOCK_BYTES", 450)
    lines = []
    for index, value in enumerate(WAVE):
        if not index % 25:
            lines += [
                f"\fSOLVER 2.1 PAGE {index // 25 + 1}",
                "",
                f"TIME{mark}SX",
                f"(s){mark}(MPa)",
            ]
        lines.append(f"{index / 10}{mark}{value}")
    history = fk.read_history(make.text("\n".join([*lines, footer])))
    assert (history.values.tolist(), history.sample_rate_hz, history.unit) == (
        WAVE.tolist(),
        10,
        "MPa",
    )
    assert "where the header comes again" in history.read_as["Rows not used"]


def test_pages_without_a_time_column_lose_no_samples(make):
    assert len(fk.read_history(make.text("Stress\n1\n5\n\nStress\n2\n4\n3\n"))) == 5


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("x\n1\n2\nERR\n", "bad-cell"),
        ("t,x\n0,1\n1,2\n2,lost\n", "bad-cell"),
        ("t,x\n0,1\n1,2\n\nTotal,3\n", "bad-cell"),
        ("t x\n0 1\n1 2\n\n2\n", "unreadable-file"),
    ],
)
def test_a_faulty_last_row_is_no_footer(make, text, code):
    with refused(code, says=r"row [45]"):
        fk.read_history(make.text(text))


def test_the_zeros_that_fill_the_last_frame(synthetic, make):
    history = fk.read_history(synthetic / "padded.rsp")
    assert (len(history), history.values.min() > 170) == (5200, True)
    assert history.read_as["Padding"].startswith("944 zeros")
    head = make.rpc(CHANNELS=1, PTS_PER_FRAME=64, PTS_PER_GROUP=64, FRAMES=2).content[:2560]
    abrupt = np.r_[100 * WAVE[:100], np.zeros(28)]
    fading = abrupt * np.clip(np.linspace(1, -0.3, 128), 0.001, 1) ** 2
    for values, size in ((abrupt, 100), (fading, 128)):
        assert len(fk.read_history(Upload("a", head + values.astype("<i2").tobytes()))) == size


@pytest.mark.parametrize("code", [-9999, 9999, -999, 7999, -32768, 9.9e37, -999.25, 5000])
def test_a_value_far_outside_the_record_is_named(make, code):
    values = WAVE.copy()
    values[57] = code
    with warned(
        "outlying-sample", "holes", says=f"row 59.*{code:.10g} lies far".replace("+", r"\+")
    ):
        fk.read_history(make.text("x\n" + "\n".join(map(str, values))))


def test_codes_at_both_ends_and_padding(make):
    with warned("outlying-sample", "holes", says="9999") as caught:
        fk.read_history(make.npy(np.r_[WAVE, -9999, -9999, 9999, WAVE]))
    assert len(caught) == 2
    with warned("outlying-sample", "holes", says="row 121.*0, here and in 19 more rows"):
        fk.read_history(make.npy(np.r_[WAVE + 300, np.zeros(20)]))


@pytest.mark.parametrize(
    "values",
    [
        np.random.default_rng(1).standard_t(3, 20_000),
        np.r_[WAVE, 400 * np.exp(-np.arange(50) / 5) * np.cos(np.arange(50)), WAVE],
        np.r_[WAVE, 160, WAVE],
        np.tile([0.0, 999, 500, -999, -300, 200], 30),
    ],
    ids=["heavy tails", "a shock", "an overload", "a programme"],
)
def test_real_extremes_do_not_warn(make, values):
    assert len(fk.read_history(make.npy(values))) == values.size


def test_rows_that_go_station_by_station(make):
    slow = 1 + 0.2 * np.sin(np.arange(100) / 10)
    stream = io.BytesIO()
    np.savetxt(stream, np.outer(np.outer(slow, [9e6, 4e6, 1e6, 0]), [1, 2, 3]), "%15.7E")
    with refused("unsupported-format", says=r"Bladed result.*station by station"):
        fk.read_history(Upload("run.$41", stream.getvalue()), 0)
    with warned("mixed-stations", says="nearly repeat every 4"):
        fk.read_history(Upload("renamed.txt", stream.getvalue()), 0)


@pytest.mark.parametrize(
    ("name", "content", "named"),
    [
        ("a", b"$TITLE   = SYNTHETIC   1\n$SUBTITLE=   2\n 1 G 0.0 1.0\n", "Nastran punch"),
        ("a", b"FILE\trun.$41\nACCESS\tS\nDIMENS\t8\t4\t600\n", "Bladed"),
        ("a", b'"TOB1","a"\n\x01\x02', "Campbell binary"),
        ("a", b"\x80\x04\x95\x05\x00", "pickle"),
        ("a", b"TDSh\x0e\0\0\0", "index of a TDMS"),
        ("a", b'{"stress": [1, 2]}', "JSON"),
        ("a.op2", bytes(range(1, 8)) * 40, "Nastran OP2"),
        ("a.bin", bytes(range(1, 8)) * 40, "not text"),
    ],
)
def test_a_format_that_is_not_read_is_named(name, content, named):
    with refused("unsupported-format", says=named):
        fk.read_history(Upload(name, content))


def test_a_padded_column_that_starts_with_minus_one_is_not_uff(make):
    assert len(fk.read_history(make.text("    -1\n    58\n    12\n   -30\n"))) == 4


@pytest.mark.filterwarnings("ignore:Stored array in format 3.0")
def test_npy_names_are_utf8_in_version_3(make):
    assert read_table(make.npy(np.zeros(3, [("σx", "f8"), ("é", "f8")]))).names == ["σx", "é"]


def test_options_that_a_format_has_no_use_for_warn(make):
    for file, options in (
        (make.text("x\n1\n2\n"), {"sheet": 0}),
        (make.text("x\n1\n2\n"), {"modulus_unit": "MPa"}),
        (make.npy(WAVE), {"decimal": ","}),
        (make.xlsx(A=[[1], [2]]), {"encoding": "cp1251"}),
    ):
        with warned("unused-key", says=f"{next(iter(options))} has no effect"):
            fk.read_history(file, **options)
