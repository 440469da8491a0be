import pickle

import numpy as np
import pytest
from notices import refused, warned

from fatiguekit import limits, units
from fatiguekit.errors import InputError
from fatiguekit.files.formats import text as text_format
from fatiguekit.files.formats.text import _body
from fatiguekit.files.table import ChooseColumn, read_table
from fatiguekit.headings import split_heading

CLEAN = "Time (s),Stress (MPa)\n0,1234.5\n0.5,-2.25\n1,30\n"
ROWS = CLEAN.partition("\n")[2]
SEMICOLONS = CLEAN.replace(",", ";").replace(".", ",")
SAME = {
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", "|"),
    "spaces": CLEAN.replace(",", " "),
    "aligned": "  Time   Stress\n   (s)    (MPa)\n  ----  ------\n" + ROWS.replace(",", "   "),
    "spaces and decimal commas": SEMICOLONS.replace(";", " "),
    "decimal commas": SEMICOLONS,
    "quoted decimal commas": 'Time (s),Stress (MPa)\n0,"1234,5"\n"0,5","-2,25"\n1,30',
    "thousands commas": CLEAN.replace("1234.5", '"1,234.5"'),
    "thousands points": SEMICOLONS.replace("1234", "1.234"),
    "thousands spaces": SEMICOLONS.replace("1234", "1\xa0234"),
    "windows": CLEAN.replace("\n", "\r\n") + "\x1a",
    "twice windows": CLEAN.replace("\n", "\r\r\n"),
    "old mac": CLEAN.replace("\n", "\r"),
    "title": "Rig 4, run 2\n\n" + CLEAN,
    "details": "Operator,Kim\nRate,2\n\n" + CLEAN,
    "comments": "# run 2, 3 Hz\n" + CLEAN.replace("\n0.5", "\n# paused at 0,3\n0.5"),
    "commented header": "# " + CLEAN,
    "units row": "Time,Stress\ns,[MPa]\n" + ROWS,
    "row of dashes": "Time (s),Stress (MPa)\n-,-\n" + ROWS,
    "group row": "Rig,\n" + CLEAN,
    "units in cells": "Time,Stress\n0 s,1234.5 MPa\n0.5 s,-2.25 MPa\n1 s,30 MPa\n",
    "sep line": "sep=;\n" + SEMICOLONS,
    "trailing separators": CLEAN.replace("\n", ",\n") + ",,\n\n",
    "blank rows": CLEAN.replace("\n", "\n  \n"),
    "padding": CLEAN.replace(",", " , "),
    "fortran": CLEAN.replace("1234.5", "1.2345D+03"),
    "typography": CLEAN.replace("-", "−").replace("30", "３０").replace("1234.5", "1.2345×10³"),
}


def contents(table):
    return [(c.name, c.unit, c.numbers().tolist()) for c in table.columns]


EXPECTED = [("Time", "s", [0, 0.5, 1]), ("Stress", "MPa", [1234.5, -2.25, 30])]


@pytest.mark.parametrize("text", SAME.values(), ids=SAME)
def test_other_spellings_give_the_same_table(make, text):
    assert contents(read_table(make.text(text))) == EXPECTED


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
def test_encodings(make, encoding):
    table = read_table(make.text("Größe (µm/m)\n1\n2\n", encoding))
    assert contents(table) == [("Größe", "µm/m", [1, 2])]


def test_another_code_page_is_reported_and_can_be_given(make):
    file = make.text("Напряжение (МПа)\n1\n2\n", "cp1251")
    with warned("unclear-encoding", "encoding", says="row 1"):
        read_table(file)
    assert read_table(file, encoding="cp1251").names == ["Напряжение"]
    codes = {"utf-8": "unreadable-file", "klingon": "unknown-choice", "hex": "unknown-choice"}
    for encoding, code in codes.items():
        with refused(code, "encoding"):
            read_table(file, encoding=encoding)


@pytest.mark.parametrize(
    ("text", "decimal", "columns"),
    [
        ("stress\n1,5\n-2,25\n3\n", None, [[1.5, -2.25, 3]]),
        ("S,N\n300,5000\n200,80000\n", None, [[300, 200], [5000, 80000]]),
        ("7,5\n2,25\n", ",", [[7.5, 2.25]]),
        ("7,5\n2,25\n", ".", [[7, 2], [5, 25]]),
        ("S;N\n300;120.000\n", ",", [[300], [120000]]),
        ("S;N\n300;120.000\n200;1.200.000\n", None, [[300, 200], [120000, 1200000]]),
        ("21 ksi,26 ksi\n370,233\n706,258\n", None, [[370, 706], [233, 258]]),
        ("a;b\n" + "0;0\n" * 600 + "1,5;2\n", None, [[0] * 600 + [1.5], [0] * 600 + [2]]),
    ],
    ids=range(8),
)
def test_commas_and_points(make, text, decimal, columns):
    table = read_table(make.text(text), decimal=decimal)
    assert [column.numbers().tolist() for column in table.columns] == columns


@pytest.mark.parametrize(
    ("text", "code", "message"),
    [
        ("", "unreadable-file", "is empty"),
        ("Time,Stress\n", "unreadable-file", "no rows of numbers"),
        ("7,5\n2,25\n", "ambiguous-file", "row 1: 7,5 may be one number or several.*decimal="),
        ("Stress, MPa\n7,5\n2,25\n", "ambiguous-file", "row 2: 7,5 may be one number"),
        ("S;N\n300;120.000\n", "ambiguous-file", "row 2: 120.000 may mean 120 or 120000"),
        ("S\tN\n300\t120,000\n", "ambiguous-file", "row 2: 120,000 may mean 120000 or 120"),
        ("a;b\n1,5;2,5\n1.5;3,5\n", "bad-cell", "row 3, column 'a'.*decimal mark"),
        ("t,x\n0,0,1,5\n0,5,2,5\n", "unreadable-file", "row 1: there are 2 names.*4 columns"),
        ("t,x\n0,1.5\n1,2,5\n2,3.5\n", "unreadable-file", "row 3: there are more cells"),
        ("t x y\n0 1 2\n1 5\n2 3 4\n", "unreadable-file", "row 3: there are fewer cells"),
        ("a b\n1 2\n  3\n  4\n  5\n", "unreadable-file", "row 3: there are fewer cells"),
        ("t,x\nabout 0,1\n1,2\n2,3\n", "bad-cell", "row 2, column 't': 'about 0' is not a number"),
        ("t,x\n0,oops\n1,2\n2,3\n", "bad-cell", "row 2, column 'x': 'oops'"),
        ("1\n2\nERR\n4\n", "bad-cell", "row 3, column 1: 'ERR'"),
        ("x\n#DIV/0!\n2\n3\n", "bad-cell", "row 2, column 'x': the number is missing"),
        ('x\n1\n""\n3\n', "bad-cell", "row 3, column 'x': the number is missing"),
        ("x\n1\n1e999\n", "bad-cell", "row 3.*finite"),
        ("x\n1\n(2)\n", "bad-cell", "row 3.*minus sign"),
        ("x (MPa)\n1\n2 ksi\n3\n", "bad-cell", "row 3.*'2 ksi'"),
        ("t,x\n0,1\n1,2\nt,x\n0,3\n1,4\n", "unsupported-format", "row 4, column 't'"),
        ("id,x\nA,1\nB,2\nMean,1.5\n", "bad-cell", "row 4.*sums up"),
        ('x,note\n1,"a\n2,b\n', "unreadable-file", "row 2: a quotation mark"),
        ('x,note\n1,a\n2,"\n3,"\n4,b\n', "unreadable-file", "row 3: a quotation mark"),
        ("x\n1\n2\0\0\0" + "3\n", "unreadable-file", "row 3: there are zero bytes"),
        ("%PDF-1.4\n1 0 obj", "unsupported-format", "PDF"),
    ],
)
def test_a_fault_is_named_with_its_row(make, text, code, message):
    with refused(code, says=message):
        contents(read_table(make.text(text)))


@pytest.mark.parametrize("note", ["a;b", "a\tb", '"two\nlines"', "31 ℃ or so", "#3", '5" pipe'])
def test_a_note_does_not_disturb_the_numbers(make, note):
    rows = f"2022-11-04 09:20:05,1.5,{note}\n2022-11-04 09:20:06,2.5,ok\n"
    table = read_table(make.text("When,x,Note\n" + rows))
    assert table.find("load").numbers().tolist() == [1.5, 2.5]


def test_words_that_fit_no_columns_are_reported(make):
    with warned("unclear-header", says="row 1: these words"):
        assert read_table(make.text("stress and thousands of cycles\n1 2\n3 4\n")).columns


def test_a_faulty_first_row_is_not_dropped_unseen(make):
    rest = "B,2,no\nC,3,no\n"
    with refused("bad-cell", says=r"row 2.*missing"):
        read_table(make.text("id,x,ok\nA,,no\n" + rest)).column("x").numbers()
    with warned("unclear-header", says="names are taken from row 2"):
        read_table(make.text("id,x,ok\nA,lost,no\n" + rest))


def test_finding_columns(make):
    table = read_table(make.text("No,maxStress [MPa],x (mm),x (in),Note\n1,5,6,7,ok\n"))
    assert table.column("MAXSTRESS") is table.column(1) is table.column("maxStress [MPa]")
    assert table.find("stress", keywords=["stress"]) is table.columns[1]
    assert table.column("x (in)").unit == "in"
    assert table.column("note").texts() == ["ok"]
    for key, count in (("x", 2), ("y", 5), (9, 5), (None, 3)):
        with pytest.raises(ChooseColumn) as caught:
            table.find("length", key, argument="length_column")
        error = pickle.loads(pickle.dumps(caught.value))
        assert error.argument == "length_column"
        assert len({table.column(name) for name in error.columns}) == count


def test_paths_and_uploads_that_cannot_be_read(tmp_path, make, monkeypatch):
    for path, code in [
        (tmp_path, "unreadable-file"),
        (tmp_path / "absent.csv", "missing-file"),
        ("a\0b", "unreadable-file"),
        (3, "wrong-type"),
    ]:
        with refused(code):
            read_table(path)
    monkeypatch.setattr(limits, "UPLOAD_BYTES", 10)
    with refused("over-limit", says="limit of 10"):
        read_table(make.text(CLEAN))


ODD_ROWS = ["", "# 1,2", "7,", ",", "7,NaN", "nan,nan", "7,1D2", "7,−1", '7,"8"', "7,x", "7,8,9"]
ODD_ROWS += ["7", "7,1\0002", "7,1 2", "7,inf", '7,"8\n7,9"', "7,8\r9,10", "7,True", "7,1'5"]


@pytest.mark.slow
@pytest.mark.parametrize("odd", ODD_ROWS)
@pytest.mark.parametrize("marks", [",.", ";,", " ."])
def test_the_fast_paths_read_what_the_careful_one_reads(tmp_path, make, monkeypatch, odd, marks):
    rows = [f"{row / 8},{row * 0.37:.4f}" for row in range(90)]
    text = "\r\n".join(["t,x", *rows[:70], odd, *rows[70:]])
    file = make.text(text.translate(str.maketrans(",.'", marks + ".")))
    (tmp_path / file.name).write_bytes(file.content)

    def outcome(source):
        try:
            columns = read_table(source).columns
            return [(list(c.rows), repr(c.numbers(allow_holes=True).tolist())) for c in columns]
        except InputError as error:
            return str(error).partition(":")[0][:13]

    careful = outcome(file)
    monkeypatch.setattr(text_format, "HEAD_BYTES", 300)
    monkeypatch.setattr(_body, "BLOCK_BYTES", 300)
    assert outcome(file) == outcome(tmp_path / file.name) == careful


def test_a_long_file_with_a_title_and_text(tmp_path):
    values = np.random.default_rng(0).normal(size=30_000).round(6)
    rows = "".join(f"{row}, {value}, ok\n" for row, value in enumerate(values))
    (tmp_path / "a").write_text("Title\n\nNo,x,Note\n" + rows)
    table = read_table(tmp_path / "a")
    np.testing.assert_array_equal(table.column("x").numbers(), values)
    assert set(table.column("Note").texts()) == {"ok"}
    assert table.read_as["Rows"] == "30,000 (rows 4 to 30,003 of the file)"


@pytest.mark.parametrize(
    ("heading", "name", "unit"),
    [
        ("Stress / MPa", "Stress", "MPa"),
        ("Stress in N/mm²", "Stress", "N/mm²"),
        ("axial_stress_MPa", "axial_stress", "MPa"),
        ("Stress (MPa) left", "Stress left", "MPa"),
        ("PSD (MPa^2/(rad/s))", "PSD", "MPa^2/(rad/s)"),
        ("PSD g^2/Hz", "PSD", "g^2/Hz"),
        ("Cycles [-]", "Cycles", ""),
        ("time_min", "time", "min"),
        ("sigma_m", "sigma_m", ""),
        ("Axial strain", "Axial strain", ""),
    ],
)
def test_units_in_headings(heading, name, unit):
    assert split_heading(heading) == (name, unit)


def test_stress_and_strain_units():
    assert units.stress_factor("KSI", "mpa") == pytest.approx(6.894757293, rel=1e-9)
    assert units.stress_factor("N/mm2", "kPa") == 1000
    assert units.stress_factor("mPa", "Pa") is units.stress_factor("MPa", "") is None
    assert all(map(units.is_strain, ["µm/m", "με", "Microstrain", "%", "mm/mm"]))
    assert not any(map(units.is_strain, ["", "mm", "MPa"]))
