"""Time one move of each slider of the combined-loading page: the study and its charts.

Times are processor time.
Run: python benchmarks/combined.py
"""

import time

import numpy as np

from fatiguekit.studies import example, run_study
from fatiguekit.studies.report import charts
from fatiguekit.studies.text import study_data, study_from_data

MOVES = 21
SWEEPS = {
    ("bending", "mean"): np.linspace(0, 300, MOVES),
    ("tension", "mean"): np.linspace(0, 300, MOVES),
    ("bending", "deviation"): np.linspace(0.5, 50, MOVES),
    ("tension", "deviation"): np.linspace(0.5, 50, MOVES),
    ("", "correlation"): np.linspace(-1, 1, MOVES),
    ("", "life"): np.logspace(4, 9, MOVES),
}


def sweep(table: str, key: str, distribution: str) -> None:
    draft, moves = study_data(example("kolenda")), []
    draft["bending"]["distribution"] = draft["tension"]["distribution"] = distribution
    for value in SWEEPS[table, key].tolist():
        (draft[table] if table else draft)[key] = value
        start = time.thread_time()
        charts(run_study(study_from_data(draft)))
        moves.append(1e3 * (time.thread_time() - start))
    name = f"{table} {key}".strip()
    print(f"{name}, {distribution}: median {np.median(moves):.1f} ms, worst {max(moves):.1f} ms")


if __name__ == "__main__":
    for slider in SWEEPS:
        sweep(*slider, "normal")
    sweep("", "life", "weibull")
