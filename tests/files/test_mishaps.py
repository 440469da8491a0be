"""Files that are cut short, read with the wrong option, or written over."""

import gc
import sys

import numpy as np
import pytest
from notices import refused

import fatiguekit as fk
from fatiguekit.files.source import Upload


@pytest.mark.slow
@pytest.mark.parametrize("version", ["3.30", "4.10"])
def test_a_cut_mdf_file_gets_one_message_and_nothing_else(version, tmp_path, monkeypatch, capfd):
    asammdf = pytest.importorskip("asammdf")
    time, unraisable = np.arange(500.0), []
    with asammdf.MDF(version=version) as file:
        file.append([asammdf.Signal(np.sin(time), time, name="Load", unit="MPa")])
        path = file.save(tmp_path / "a.mf4")
    whole = path.read_bytes()
    monkeypatch.setattr(sys, "unraisablehook", unraisable.append)
    for size in (30, 100, 700, len(whole) // 2, len(whole) - 300):
        path.write_bytes(whole[:size])
        for source in (path, Upload(path.name, whole[:size])):
            with refused("unreadable-file"):
                fk.read_history(source)
    gc.collect()
    assert (unraisable, *capfd.readouterr()) == ([], "", "")


@pytest.mark.parametrize("rows", [b"0,1\n1,2\n2,1", b"1,1\n2,0\n3,1"])
def test_zeros_on_log_log_axes_ask_for_linear_interpolation(rows):
    with refused("bad-cell", "interpolation", says=r'set interpolation="linear"\.$'):
        fk.read_spectrum(Upload("a.csv", b"f,PSD\n" + rows), interpolation="log-log")


def test_a_wide_tables_columns_are_listed_once():
    rows = [[f"C{i}" for i in range(132)], *np.random.default_rng(0).random((9, 132)).astype(str)]
    with refused("ambiguous-file", "column") as caught:
        fk.read_history(Upload("a.csv", "\n".join(map(",".join, rows)).encode()))
    assert str(caught.value).count("C131") == 1


@pytest.mark.skipif(sys.platform == "win32", reason="POSIX permissions")
@pytest.mark.parametrize("mode", [0o600, 0o666, 0o750])
def test_a_replaced_file_keeps_its_mode_and_a_new_one_has_the_usual(mode, tmp_path):
    old, new = tmp_path / "old.toml", tmp_path / "new.toml"
    old.touch()
    usual = old.stat().st_mode
    old.chmod(mode)
    for path in (old, new):
        fk.save_study(fk.example("explorer"), path)
    assert (old.stat().st_mode & 0o777, new.stat().st_mode) == (mode, usual)
