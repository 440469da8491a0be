"""Workbooks as Excel, LibreOffice and XlsxWriter write them."""

import io
import struct
import tracemalloc
import zipfile

import numpy as np
import pytest
import xlsxwriter
from notices import refused, warned

import fatiguekit as fk
from fatiguekit import limits
from fatiguekit.files.blocks import read_blocks
from fatiguekit.files.source import Upload
from fatiguekit.files.table import ChooseColumn, read_table

STRESS = np.round(80 * np.sin(np.arange(400) * 0.7), 3)


def dressed(path, stray=None, **options):
    """A record under a merged title, with a filter, a chart, colours and other sheets."""
    with xlsxwriter.Workbook(path, options) as book:
        book.add_worksheet("Read me").write("A1", "Synthetic")
        sheet, bold = book.add_worksheet("Record"), book.add_format({"bold": True, "border": 1})
        sheet.merge_range("B2:C2", "Rig 4, run 2", bold)
        sheet.write_row("B4", ["Time (s)", "Stress (MPa)"], bold)
        for index, value in enumerate(STRESS):
            sheet.write_formula(4 + index, 1, "=(ROW()-5)/100", None, index / 100)
            sheet.write(4 + index, 2, value)
        sheet.write("B406", "Checked on 3 March")
        sheet.write_blank("Z5000", None, bold)
        if stray:
            sheet.write(stray, "x")
        sheet.autofilter("B4:C404")
        sheet.freeze_panes(4, 0)
        sheet.conditional_format("C5:C1048576", {"type": "3_color_scale"})
        sheet.data_validation("C5:C404", {"validate": "decimal", "criteria": "<", "value": 900})
        sheet.set_header("&CPage &P")
        chart = book.add_chart({"type": "line"})
        chart.add_series({"values": "=Record!$C$5:$C$404"})
        sheet.insert_chart("F4", chart)
        matrix = book.add_worksheet("Matrix")
        matrix.merge_range("B1:C1", "Mean (MPa)", bold)
        for row, cells in enumerate([["Range (MPa)", -10, 10], [20, 5, None], [60, 1, 2]], 1):
            matrix.write_row(row, 0, cells)
        hidden = book.add_worksheet("Lists")
        hidden.write_column("A1", [1, 2, 3])
        hidden.hide()
    return path


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    return dressed(tmp_path_factory.mktemp("books") / "dressed.xlsx")


@pytest.mark.slow
@pytest.mark.parametrize("ending", [None, "xlsx", "xls", "ods"])
def test_a_dressed_workbook_from_each_writer(request, source, ending):
    path = request.getfixturevalue("libreoffice")(ending, source)[0] if ending else source
    with pytest.raises(ChooseColumn) as caught:
        fk.read_history(path)
    assert (caught.value.argument, caught.value.columns) == ("sheet", ["Record", "Matrix"])
    history = fk.read_history(Upload("upload", path.read_bytes()), sheet="record")
    assert history.values.tolist() == STRESS.tolist()
    assert (history.sample_rate_hz, history.unit) == (100, "MPa")
    assert history.read_as["Format"] == f"{ending or 'xlsx'} workbook"
    assert history.read_as["Sheets not used"] == "Read me, Matrix, Lists"
    assert history.read_as["Rows not used"].startswith("2, above the table; 406, below")
    cycles = read_blocks(path, sheet=2).cycles
    found = cycles.amplitude.tolist(), cycles.mean.tolist(), cycles.count.tolist()
    assert found == ([10, 30, 30], [-10, -10, 10], [5, 1, 2])


@pytest.mark.slow
def test_the_real_tests_and_their_copies_by_libreoffice(data, libreoffice):
    path = data / "sn_pylife_452_tests.xlsx"
    for each in (path, *libreoffice("ods", path)):
        with warned("unmarked-runouts", says="look like run-outs"):
            tests = fk.read_sn_tests(each)
        assert tests.stress.size == 452
        assert (tests.stress.min(), tests.stress.max()) == pytest.approx((279.49, 377.56), abs=0.01)


@pytest.mark.parametrize(("name", "rows"), [("excel_200_rows", 200), ("page_order_5_rows", 5)])
def test_only_cells_count_towards_the_size(synthetic, name, rows):
    assert len(read_table(synthetic / f"{name}.xlsx")) == rows


def test_a_stray_cell_is_named_and_costs_no_memory(tmp_path):
    path = dressed(tmp_path / "stray.xlsx", stray="AB1000000")
    tracemalloc.start()
    with warned("stray-cells", says="not read: AB1000000"):
        history = fk.read_history(path, sheet="Record")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert (len(history), peak < 30e6) == (400, True)


def packed(parts):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return Upload("book", stream.getvalue())


def xlsb(cells):
    """No free program writes xlsb, so this is put together from its records: {(row, column): x}."""

    def record(kind, body=b""):
        return (
            (bytes([kind & 127 | 128, kind >> 7]) if kind > 127 else bytes([kind]))
            + bytes([len(body)])
            + body
        )

    def wide(text):
        return struct.pack("<I", len(text)) + text.encode("utf-16-le")

    sheet = record(129) + record(148, struct.pack("<4I", 0, 2, 0, 1)) + record(145)
    for (row, column), value in cells.items():
        body = wide(value) if isinstance(value, str) else struct.pack("<d", value)
        sheet += record(0, struct.pack("<I", row) + bytes(21))
        sheet += record(6 if isinstance(value, str) else 5, struct.pack("<2I", column, 0) + body)
    tab = record(156, struct.pack("<2I", 0, 1) + wide("rId1") + wide("Data"))
    link = '<Relationships><Relationship Id="rId1" Type="{}" Target="{}"/></Relationships>'
    kind = "http://schemas.openxmlformats.org/officeDocument/2006/relationships/"
    return packed(
        {
            "_rels/.rels": link.format(f"{kind}officeDocument", "xl/workbook.bin"),
            "xl/workbook.bin": record(131) + record(143) + tab + record(144) + record(132),
            "xl/_rels/workbook.bin.rels": link.format(f"{kind}worksheet", "worksheets/sheet1.bin"),
            "xl/worksheets/sheet1.bin": sheet + record(146) + record(130),
        }
    )


def test_xlsb():
    history = fk.read_history(xlsb({(0, 0): "Stress (MPa)", (1, 0): 5.5, (2, 0): -3}))
    assert (history.values.tolist(), history.unit) == ([5.5, -3], "MPa")
    assert history.read_as["Format"] == "xlsb workbook"


def test_a_workbook_that_claims_all_memory_ends_only_its_own_process():
    with refused("over-limit", says=r"limit of .* stray cell"):
        read_table(xlsb({(0, 0): 1, (1_000_000, 27): 2}))
    with refused("over-limit", says="stray cell"):
        read_table(xlsb({(0, 0): 1, (1_000_000, 16_000): 2}))


def test_the_limits_hold_for_every_kind_of_workbook(monkeypatch):
    book = xlsb({(0, 0): 1, (9, 9): 2})
    monkeypatch.setattr(limits, "WORKBOOK_CELLS", 50)
    with refused("over-limit", says="100 is above the limit of 50"):
        read_table(book)
    monkeypatch.setattr(limits, "WORKBOOK_BYTES", 100)
    with refused("over-limit", says="Unpacked bytes"):
        read_table(book)


@pytest.mark.parametrize(
    ("part", "code", "named"),
    [
        ("word/document.xml", "unsupported-format", "Word"),
        ("a.npy", "unsupported-format", "npz"),
        ("a.csv", "unsupported-format", "zip archive"),
        ("content.xml", "unreadable-file", "damaged"),
    ],
)
def test_other_archives_are_named(part, code, named):
    with refused(code, says=named):
        read_table(packed({part: "1"}))
