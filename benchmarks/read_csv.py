"""Time read_history against pandas.read_csv on one long CSV file, in turns.

Run: python benchmarks/read_csv.py [ROWS]
"""

import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from fatiguekit.files.history import read_history

ROUNDS = 15


def write_record(path: Path, rows: int, line_end: str) -> None:
    stress = np.random.default_rng(0).normal(0, 100, rows).tolist()
    with path.open("w", newline=line_end) as file:
        file.write("Time (s),Stress (MPa)\n")
        file.writelines(f"{row / 1000:.3f},{value:.5f}\n" for row, value in enumerate(stress))


def main(rows: int) -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "record.csv"
        for name, line_end in (("Unix", "\n"), ("Windows", "\r\n")):
            write_record(path, rows, line_end)
            np.testing.assert_array_equal(read_history(path).values, pd.read_csv(path).iloc[:, 1])
            readers = partial(read_history, path), partial(pd.read_csv, path)
            seconds = np.empty((ROUNDS, len(readers)))
            for turn, which in np.ndindex(seconds.shape):
                start = time.perf_counter()
                readers[which]()
                seconds[turn, which] = time.perf_counter() - start
            ours, theirs = seconds.min(axis=0)
            print(
                f"{rows:,} rows, {name} line ends, best of {ROUNDS}: read_history {ours:.2f} s, "
                f"pandas.read_csv {theirs:.2f} s, ratio {ours / theirs:.2f}"
            )


if __name__ == "__main__":
    main(int(float(sys.argv[1])) if len(sys.argv) > 1 else 5_000_000)
