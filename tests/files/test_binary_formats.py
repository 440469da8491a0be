import contextlib
import datetime
import io
import zipfile

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from notices import refused, warned

import fatiguekit as fk
from fatiguekit import limits
from fatiguekit.errors import InputError, collect_warnings
from fatiguekit.files.history import read_history_pieces
from fatiguekit.files.source import Upload
from fatiguekit.files.table import ChooseColumn, read_table

ROWS = [["Time (s)", "Stress (MPa)"], [0, 5.5], [0.5, "-2,25"], [1, 7]]
SHEET = "xl/worksheets/sheet1.xml"


def edited(workbook, part, change):
    packed = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(workbook.content)) as old, zipfile.ZipFile(packed, "w") as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if name == part else old.read(name))
    return Upload(workbook.name, packed.getvalue())


def test_a_workbook_with_a_title_a_margin_and_a_sheet_of_notes(make):
    rows = [["Run 2"], [], *([None, *row] for row in ROWS)]
    history = fk.read_history(make.xlsx(Notes=[["By Kim"]], Data=rows))
    assert (history.values.tolist(), history.sample_rate_hz) == ([5.5, -2.25, 7], 2)
    assert history.read_as["Sheet"] == "Data"
    assert "rows 4 to 6" in history.read_as["Rows"]


def test_several_sheets_are_offered(make):
    book = make.xlsx(One=ROWS, Two=[[1], [2]])
    with pytest.raises(ChooseColumn) as caught:
        read_table(book)
    assert (caught.value.argument, caught.value.columns) == ("sheet", ["One", "Two"])
    assert len(read_table(book, sheet="two")) == len(read_table(book, sheet=1)) == 2


def test_dates_and_errors_in_a_workbook(make):
    start = datetime.datetime(2024, 1, 31, 23, 59, 59)
    rows = [[start + datetime.timedelta(seconds=k / 2), (-1) ** k] for k in range(5)]
    assert fk.read_history(make.xlsx(A=rows)).sample_rate_hz == 2
    with refused("bad-cell", "holes", says=r"row 4.*missing"):
        fk.read_history(make.xlsx(A=[["x"], [1], [2], ["#DIV/0!"]]))


def test_limits_on_a_workbook(make, monkeypatch):
    book = make.xlsx(A=ROWS)
    for far in (b'r="XFD1048576"', b"r = 'xfd1048576'"):
        with refused("over-limit", says=r"Cells from A1.*above the limit"):
            read_table(edited(book, SHEET, lambda xml, far=far: xml.replace(b'r="B4"', far)))
    claims = edited(book, SHEET, lambda xml: xml.replace(b"A1:B4", b"A1:XFD1048576"))
    assert len(read_table(claims)) == 3
    monkeypatch.setattr(limits, "WORKBOOK_BYTES", 1000)
    with refused("over-limit", says=r"Unpacked bytes.*limit of 1,000"):
        read_table(book)


def test_shared_strings_that_claim_a_huge_count(make):
    book = make.xlsx(A=[[7], [1], [2]])
    packed = io.BytesIO(
        edited(book, SHEET, lambda xml: xml.replace(b't="n"><v>7', b't="s"><v>0')).content
    )
    with zipfile.ZipFile(packed, "a") as archive:
        strings = f'<sst count="1" uniqueCount="{10**15}"><si><t>Stress</t></si></sst>'
        archive.writestr("xl/sharedStrings.xml", strings)
    assert read_table(Upload("a.xlsx", packed.getvalue())).names == ["Stress"]


PAIRS = np.column_stack([np.arange(20) / 4, np.arange(20) % 3])


@pytest.mark.parametrize(
    "array",
    [
        PAIRS,
        PAIRS.T.copy(),
        np.asfortranarray(PAIRS),
        PAIRS.astype(">f4"),
        np.rec.fromarrays(PAIRS.T, names="time,stress"),
    ],
    ids=["rows", "channels first", "fortran", "big-endian", "fields"],
)
def test_npy_layouts_whole_and_in_pieces(make, monkeypatch, array):
    monkeypatch.setattr("fatiguekit.files.history._PIECE", 7)
    history = fk.read_history(make.npy(array))
    assert (history.values.tolist(), history.sample_rate_hz) == (PAIRS[:, 1].tolist(), 4)
    pieces = list(read_history_pieces(make.npy(array)))
    assert [piece.size for piece in pieces] == [7, 7, 6]
    assert np.concatenate(pieces).tolist() == history.values.tolist()


def test_pieces_keep_the_rules_of_the_whole(make, monkeypatch):
    monkeypatch.setattr("fatiguekit.files.history._PIECE", 7)
    holed = np.where(np.arange(20) == 15, np.nan, PAIRS[:, 1])
    for array, code, message in [
        (holed, "bad-cell", r"row 16.*missing"),
        (np.delete(PAIRS, 7, axis=0), "bad-cell", r"row 8.*time jumps"),
        (np.ones((20, 3)), "ambiguous-file", "3 columns"),
    ]:
        with refused(code, says=message):
            list(read_history_pieces(make.npy(array)))
    with refused("unsupported-format", says="not an npy file"):
        read_history_pieces(make.text("1\n2\n"))


@pytest.mark.parametrize(
    "array", [np.array([{}, 1]), np.ones(3, complex), np.ones((2, 2, 2)), np.empty(0), np.array(1)]
)
def test_npy_that_is_no_table_of_real_numbers(make, array):
    with refused("unsupported-format", says=r"a\.npy holds"):
        read_table(make.npy(array))


def test_npy_that_claims_a_huge_shape(make):
    content = make.npy(np.ones(3)).content.replace(b"(3,), }" + b" " * 15, b"(%d,), }" % 10**15)
    with refused("unreadable-file", says="does not fit its shape"):
        read_table(Upload("a.npy", content))


@pytest.mark.parametrize(
    ("dtype", "changes", "scale"),
    [
        ("<i2", {}, 0.5),
        (">i2", {"FORMAT": "BINARY_IEEE_BIG_END"}, 0.5),
        ("<f4", {"DATA_TYPE": "FLOATING_POINT", "SCALE.CHAN_2": 1}, 1),
    ],
)
def test_rpc_groups_scales_and_padding(make, dtype, changes, scale):
    history = fk.read_history(make.rpc(dtype, **changes), "right")
    assert history.values.tolist() == [scale * value for value in range(10, 16)]
    assert (history.sample_rate_hz, history.unit) == (250, "kN")


def test_rpc_floats_with_a_scale_are_reported(make):
    with warned("unapplied-scale", says="SCALE.CHAN_2"):
        history = fk.read_history(make.rpc("<f4", DATA_TYPE="FLOATING_POINT"), "right")
    assert history.values[0] == 10


@pytest.mark.parametrize("value", [10**14, 0, -1, "nan", "x"])
@pytest.mark.parametrize("key", ["NUM_HEADER_BLOCKS", "CHANNELS", "FRAMES", "PTS_PER_GROUP"])
def test_rpc_with_impossible_sizes(make, key, value):
    with refused("unreadable-file", says="cannot be read as RPC III"):
        read_table(make.rpc(**{key: value}))


def read_every_way(file):
    """Each reader gives finite numbers or an InputError. Anything else fails the test."""
    readers = {
        fk.read_history: "values",
        lambda f: fk.read_history(f, 1, holes="bridge"): "values",
        fk.read_spectrum: "density",
        fk.read_sn_tests: "cycles",
        lambda f: fk.read_sample(f, 0): "values",
    }
    for read, field in readers.items():
        with collect_warnings(), contextlib.suppress(InputError):
            values = getattr(read(file), field)
            assert values.size
            assert np.isfinite(values).all()


def mutated(content, edits):
    for place, length, new in edits:
        place %= len(content) + 1
        content = content[:place] + new + content[place + (len(new) if length < 0 else length) :]
    return content


PIECES = [b"9" * 12, b"-", b"0", b"nan", b"1e308", b'"', b"\n", b",", b";", b" ", b"#", b"(", b":"]
EDITS = st.lists(
    st.tuples(
        st.integers(0, 3000),
        st.sampled_from([-1, -1, -1, 0, 1, 5, 3000]),
        st.binary(max_size=3) | st.sampled_from(PIECES),
    ),
    min_size=1,
    max_size=4,
)
CELLS = [
    "1",
    "2.5",
    "3,5",
    "-4",
    "0",
    "",
    "nan",
    "1e308",
    "1e-320",
    ">1e7",
    "runout",
    "x",
    "#",
    '"',
]
CELLS += [
    "Time",
    "f (kHz)",
    "Cycles",
    "Stress",
    "Failed",
    "(s)",
    "2024-01-31",
    "10:00:01",
    "1/2/24",
]
TEXTS = [
    b"Time (s),Stress (MPa)\n0,1.5\n0.5,2\n1,3\n1.5,1\n",
    b"Date;Time;x\n31.01.2024;23:59:59,5;1,5\n01.02.2024;00:00:00,0;2\n",
    b"t,x\n2024-01-31 10:00:00,1\n2024-01-31 10:00:01,2\n2024-01-31 10:00:02,2\n",
    b"Range  Cycles (10^3)  Failed\n300 12 1\n200 >500 0\n",
    b"f (rad/s)\tPSD (g^2/Hz)\n1\t2\n3\t4\n",
]


@given(st.sampled_from([b"", b"\xff\xfe", b"PK\x03\x04", b"\x93NUMPY\x01\x00"]), st.binary())
def test_any_bytes(start, rest):
    read_every_way(Upload("a", start + rest))


@settings(max_examples=100)
@given(st.lists(st.lists(st.sampled_from(CELLS), max_size=3), max_size=6), st.sampled_from(",;\t "))
def test_any_grid_of_cells(make, rows, separator):
    read_every_way(make.text("\n".join(map(separator.join, rows))))


@settings(max_examples=100)
@given(st.sampled_from(TEXTS), EDITS)
def test_damaged_text(text, edits):
    read_every_way(Upload("a", mutated(text, edits)))


@pytest.mark.parametrize("kind", ["npy", "rpc", "xlsx"])
@given(edits=EDITS)
def test_damaged_binary_files(make, kind, edits):
    file = {"npy": lambda: make.npy(PAIRS), "rpc": make.rpc, "xlsx": lambda: make.xlsx(A=ROWS)}
    read_every_way(Upload("a", mutated(file[kind]().content, edits)))


@given(st.sampled_from([SHEET, SHEET, "xl/workbook.xml", "xl/styles.xml"]), EDITS)
def test_damage_inside_a_workbook(make, part, edits):
    read_every_way(edited(make.xlsx(A=ROWS), part, lambda xml: mutated(xml, edits)))
