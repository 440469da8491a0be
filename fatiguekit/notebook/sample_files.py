"""Synthetic files on which to try the readers."""

import atexit
import shutil
import tempfile
from functools import cache
from pathlib import Path

import numpy as np

from fatiguekit import check
from fatiguekit.files.export import csv_text, write_whole
from fatiguekit.loads.spectrum import Spectrum
from fatiguekit.loads.synthesis import synthesize


def sample_file(name: str) -> Path:
    """The path of a synthetic file, which is written to a temporary folder.

    Args:
        name: "gauge.csv" is five minutes of stress in MPa, after 20 s at rest. "tests.csv" is 20
            S-N tests in MPa, stopped at 5e6 cycles.

    >>> sample_file("tests.csv").read_text().splitlines()[0]
    'Synthetic stress amplitude (MPa),Cycles,Result'
    """
    makers = {"gauge.csv": _gauge_csv, "tests.csv": _tests_csv}
    path = _folder() / check.choice("name", name, makers)
    write_whole(path, makers[name]())
    return path


@cache
def _folder() -> Path:
    folder = tempfile.mkdtemp(prefix="fatiguekit-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return Path(folder)


def _gauge_csv() -> str:
    made = synthesize(
        Spectrum(np.array([2, 5, 9]), np.array([0, 150, 0])), 320, sample_rate_hz=200, seed=1
    )
    running = np.clip(made.time_s - 19, 0, 1)
    rows = zip(made.time_s.round(3), ((40 + made.values) * running).round(2), strict=True)
    return csv_text(["Time (s)", "Synthetic stress (MPa)"], rows)


def _tests_csv() -> str:
    stress = np.repeat([220, 180, 145, 115, 90], 4)
    lives = 2e6 * (108 / stress) ** 5 * np.random.default_rng(3).lognormal(0, 0.35, stress.size)
    rows = [
        (amplitude, int(min(round(life, -2), 5e6)), "run-out" if life > 5e6 else "failed")
        for amplitude, life in zip(stress, lives, strict=True)
    ]
    return csv_text(["Synthetic stress amplitude (MPa)", "Cycles", "Result"], rows)
