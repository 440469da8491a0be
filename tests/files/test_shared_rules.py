"""What every reader's errors and warnings have, and the rules that the readers share."""

import pkgutil
from importlib import import_module

import numpy as np
import pytest
from notices import refused, warned

import fatiguekit as fk
from fatiguekit.errors import collect_warnings
from fatiguekit.files import formats
from fatiguekit.files.blocks import read_blocks
from fatiguekit.files.crack_paths import read_crack_paths
from fatiguekit.files.history import read_history_pieces
from fatiguekit.files.table import read_table
from fatiguekit.files.usage import read_usage


@pytest.mark.parametrize(
    ("read", "text", "options"),
    [
        (read_table, "", {}),
        (read_table, "x\n1\n", {"decimal": ";"}),
        (fk.read_history, "x\n1\n2\n", {"sample_rate_hz": -1}),
        (fk.read_history, "x\n1\n2\n", {"column": -1}),
        (fk.read_history, "x\n1\nERR\n2\n", {}),
        (fk.read_spectrum, "f,G\n1,1\n2,1\n", {"interpolation": "cubic"}),
        (fk.read_sn_tests, "S,N\n300,5e4\n", {"multiplier": 0}),
        (fk.read_sn_tests, "S,N\n300,5e4\n", {"runout_mark": "x"}),
        (fk.read_sample, "a,b\n1,2\n3,4\n", {}),
        (read_blocks, "Range,Cycles\n300,5\n", {"stress_is": "peak"}),
        (read_crack_paths, "Cycles,Crack\n0,1\n5,2\n", {"multiplier": -1}),
        (read_usage, "share,peak\n1,5\n", {"cycles_per_hour": 1}),
        (read_usage, "share,peak,slope\n1,5,2\n", {"cycles_per_hour": -1}),
    ],
)
def test_an_error_has_its_file_and_names_it_once(make, read, text, options):
    with pytest.raises(fk.InputError) as caught:
        read(make.text(text), **options)
    assert (caught.value.notice.file, str(caught.value).count("a.csv")) == ("a.csv", 1)


def test_a_warning_of_the_library_gets_the_file_too(make):
    with collect_warnings() as notices:
        fk.read_spectrum(make.text("f,G\n1,1e-4\n4,1e-2\n200,1e-5\n"))
    assert [(each.file, each.text.count("a.csv")) for each in notices] == [("a.csv", 1)]


def test_pieces_give_their_file_only_to_their_own_notices(make, monkeypatch):
    monkeypatch.setattr("fatiguekit.files.history._PIECE", 2)
    pieces = read_history_pieces(make.npy(np.array([1, 2, np.nan, 4])))
    next(pieces)
    with warned("unused-key") as given:
        read_table(make.text("x\n1\n"), sheet=0)
    with refused("bad-cell") as caught:
        next(pieces)
    assert (given[0].message.notice.file, caught.value.notice.file) == ("a.csv", "a.npy")
    assert not given[0].message.notice.may_hide_risk


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        *[(c, True) for c in ("No 1 2 3", "No 10 40 90", "No 3 1 2", "No 1 2 1 2", "n 1 2 3")],
        *[(c, False) for c in ("No 5 40 12", "No 2 2 3", "No 1.5 2 3", "No 1 NaN 3", "No 1")],
        *[(c, False) for c in ("n 3 1 2", "Number 3 1 2", "Number 1 2 1 2")],
        ("Number 1 2 3", True),
    ],
)
def test_a_column_that_only_numbers_the_rows(make, cells, expected):
    (column,) = read_table(make.text(cells.replace(" ", "\n"))).columns
    assert column.numbers_the_rows is expected


def test_every_format_but_text_and_pandas_can_be_recognised():
    names = [each.name for each in pkgutil.iter_modules(formats.__path__)]
    modules = {name: import_module(f"{formats.__name__}.{name}") for name in names}
    unfound = [n for n, m in modules.items() if hasattr(m, "read") != hasattr(m, "recognises")]
    assert unfound == ["frames", "text"]
