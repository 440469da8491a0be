import pytest
from driving import enter, field, opened

import fatiguekit as fk
from fatiguekit import InputError
from fatiguekit.ui.table_editor import TableColumn, TableEditor

COLUMNS = [
    TableColumn("name", "Name", numeric=False),
    TableColumn("stress", "Stress"),
    TableColumn("count", "Count", whole=True),
]


@pytest.fixture
def editor():
    return TableEditor("blocks", "Blocks", "A row for each block.", COLUMNS, most=2)


def test_rows_come_back_as_they_were_shown(editor):
    rows = [{"name": "<b>1</b>", "stress": 0.1 + 0.2, "count": 20_000_000}, {"stress": 5.0}]
    editor.display(rows)
    assert editor.value() == rows and type(editor.value()[0]["count"]) is int


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        ([["", "1", ""], ["", "1,5", ""]], "Blocks, row 2, Stress: '1,5' is not a number"),
        ([["a"]], "row 1 must have 3 cells"),
        ([["", "", ""]] * 3, "limit of 2"),
    ],
)
def test_refusals(editor, rows, said):
    editor.enter(rows)
    with pytest.raises(InputError, match=said):
        editor.value()


@pytest.mark.slow
def test_a_mixture_and_its_parts_are_rows_of_the_drivers():
    page = opened("risk")
    page.open(fk.example("jpl-disk"))
    before, rows = page.data()["drivers"], field(page, "Drivers").entry
    at = [row[0] for row in rows].index("coolant shift")
    assert rows[at : at + 2] == [
        ["coolant shift", "mixture", "weight 0.95"],
        ["coolant shift, first", "beta", "low -200; high 200; rho 0.5; theta 0"],
    ]
    rows[at][2], rows[at + 2][1:] = "weight 0.9", ["uniform", "low 200; high 400"]
    enter(page, "Drivers", rows)
    changed = {"weight": 0.9, "second": {"distribution": "uniform", "low": 200, "high": 400}}
    assert page.error is None
    assert page.data()["drivers"] == before | {"coolant_shift": before["coolant_shift"] | changed}
    enter(page, "Drivers", rows[:at] + rows[at + 1 :])
    assert "a part of no mixture right above it" in page.error_text()


def test_a_new_mixture_gets_its_rows_and_no_other_row_changes():
    page = opened("risk")
    page.open(fk.example("jpl-disk"))
    (name, *_), *others = field(page, "Drivers").entry
    enter(page, "Drivers", [[name, "mixture", "weight 0.9"], *others])
    rows = field(page, "Drivers").entry
    assert rows[1:] == [[f"{name}, {part}", "uniform", ""] for part in ("first", "second")] + others
    for row, said in [
        (["fixed", "300"], "has two distributions"),
        (["uniform", "low 1; low 2"], "low is given twice"),
    ]:
        enter(page, "Drivers", [rows[0], [rows[1][0], *row], *rows[2:]])
        assert said in page.error_text()
