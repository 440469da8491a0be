"""Time a million disk lives, and the full-size duct. Run: python benchmarks/risk.py

The full-size duct has the report's geometry and drivers, and 20,000 lives over 16 synthetic loads
of 20,000 points, each with all six forces.
"""

import resource
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np

from fatiguekit import risk
from fatiguekit.risk.components import warm_up
from fatiguekit.studies import example
from fatiguekit.studies.context import Context
from fatiguekit.studies.risk.simulator import Simulator

SAMPLING = {"sample_rate_hz": 20_000, "samples": 20_000}


def inputs(name):
    simulator = Simulator.of(example(name), Context())
    return simulator.model, simulator.drivers, simulator.material


def full_size(duct):
    rng = np.random.default_rng(1)
    bands = [
        ("random", history)
        for _ in range(4)
        for history in risk.narrow_band_histories(
            rng.uniform(400, 2000, 3), damping=1 / 30, seed=rng, **SAMPLING
        )
    ]
    sines = [("sine", risk.sine_history(f, **SAMPLING)) for f in (500, 1000, 1500, 2000)]
    loads = [risk.Load(kind, history, *rng.uniform(20, 200, 6)) for kind, history in bands + sines]
    return replace(duct, loads=[duct.loads[0], *loads], period_s=1.0)


def timed(label, target_s, *given, **options):
    start, start_cpu = time.perf_counter(), time.process_time()
    run = risk.simulate(*given, seed=1, **options)
    b1 = run.b_life(0.01).life
    wall, cpu = time.perf_counter() - start, time.process_time() - start_cpu
    print(f"{label:30} {wall:6.2f} s (target {target_s} s; CPU {cpu:.2f} s)   B1 = {b1:.4g}")
    return run.lives


def main():
    warm_up()
    timed("A million disk lives", 2, *inputs("jpl-disk"), lives=1_000_000, locations=50)
    duct, *rest = inputs("jpl-duct")
    duct = full_size(duct)
    alone = timed("Full-size duct, one thread", 20, duct, *rest, lives=20_000)
    with ThreadPoolExecutor(2) as pool:
        shared = timed("Full-size duct, two threads", 20, duct, *rest, lives=20_000, executor=pool)
    print("The same lives:", np.array_equal(alone, shared))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (
        1 if sys.platform == "darwin" else 1024
    )
    print(f"Peak memory: {peak / 1e6:.0f} MB (target 1000 MB)")


if __name__ == "__main__":
    main()
