"""Time one move of each slider of the inspection and theories pages: the study and its charts.

Run: python benchmarks/inspection.py
"""

import copy
import time
from contextlib import suppress

import numpy as np

from fatiguekit.errors import InputError
from fatiguekit.studies import example
from fatiguekit.studies.context import Context
from fatiguekit.studies.report import charts
from fatiguekit.studies.running import run_in
from fatiguekit.studies.text import study_data, study_from_data
from fatiguekit.ui.draft import write_key

ROUNDS = 3
MOVES = {
    "inspection": {
        "interval": [{"interval": value} for value in np.geomspace(500, 60_000, 15)],
        "detectable size": [
            {"detection.a50": value / 2, "detection.a90": value}
            for value in np.geomspace(0.5, 20, 15)
        ],
        "target": [{"target": value} for value in np.geomspace(1e-9, 1e-2, 15)],
        "load scale": [{"load.scale": value} for value in np.linspace(0.5, 1.5, 15)],
        "with uncertainty": [
            {"uncertainties": [{"name": "Stress", "acts_on": "stress", "cv": 0.1}], "target": value}
            for value in np.geomspace(1e-9, 1e-2, 5).tolist()
        ],
    },
    "theories": {
        "load scale": [{"load.scale": value} for value in np.linspace(0.5, 1.5, 15)],
        "exponent": [{"material.exponent": value} for value in np.linspace(3, 20, 15)],
        "reverse": [{"reverse": bool(index % 2)} for index in range(15)],
    },
}


def move(draft: dict, changes: dict, memory: dict) -> float:
    """Processor time, in ms, for what a page does with a changed draft. A refusal is an answer."""
    draft = copy.deepcopy(draft)
    for key, value in changes.items():
        write_key(draft, key, value.item() if isinstance(value, np.generic) else value)
    start = time.process_time()
    with suppress(InputError):
        charts(run_in(Context(memory=memory), study_from_data(draft)))
    return 1000 * (time.process_time() - start)


def main() -> None:
    print(f"ms of processor time a move, over each slider's range; best of {ROUNDS} sweeps")
    print(f"{'page':12}{'slider':18}{'median':>8}{'slowest':>9}")
    for page, sliders in MOVES.items():
        draft, memory = study_data(example(page)), {}
        for slider, positions in sliders.items():
            move(draft, {}, memory)
            sweeps = [[move(draft, at, memory) for at in positions] for _ in range(ROUNDS)]
            best = np.min(sweeps, axis=0)
            print(f"{page:12}{slider:18}{np.median(best):8.1f}{best.max():9.1f}")


if __name__ == "__main__":
    main()
