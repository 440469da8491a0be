"""The long simulations of benchmarks/real_risk, run small."""

import runpy
from pathlib import Path


def misses(kind, size):
    """The stories whose simulated share is over four standard errors from the stated one."""
    path = Path(__file__).parents[2] / "benchmarks" / "real_risk" / f"{kind}.py"
    rows = runpy.run_path(str(path))["rows"](size)
    assert rows and all(0 < error < 0.15 * stated for _, stated, _, error in rows), rows
    return [row for row in rows if abs(row[1] - row[2]) > 4 * row[3]]
