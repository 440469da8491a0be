import csv
import io
import os

import numpy as np
import pytest
from notices import refused

from fatiguekit.files.export import csv_text, write_whole


def test_text_cannot_become_a_formula_and_numbers_stay_whole():
    text = csv_text(["=1+1", "x"], [["\t@SUM(A1)", np.float64(-1 / 3)], ['-a,"b"', 2]])
    rows = list(csv.reader(io.StringIO(text)))
    assert rows == [["'=1+1", "x"], ["'\t@SUM(A1)", repr(-1 / 3)], ['\'-a,"b"', "2"]]


def test_an_interrupted_write_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch):
    def interrupt(_):
        raise KeyboardInterrupt

    write_whole(tmp_path / "a", "old β")
    monkeypatch.setattr(os, "fsync", interrupt)
    with pytest.raises(KeyboardInterrupt):
        write_whole(tmp_path / "a", "new")
    assert [(p.name, p.read_text(encoding="utf-8")) for p in tmp_path.iterdir()] == [("a", "old β")]


@pytest.mark.parametrize("name", [".", "missing/a.html"])
def test_a_place_that_cannot_be_written_is_named(tmp_path, name):
    with refused("unwritable-file"):
        write_whole(tmp_path / name, "text")
