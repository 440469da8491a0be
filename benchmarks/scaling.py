"""Time and memory at ten times the usual size, and `fatiguekit run` on a billion samples.

Run: python benchmarks/scaling.py [SAMPLES]. It writes 4 bytes a sample to a temporary folder.
"""

import json
import resource
import subprocess
import sys
import tempfile
import time
import tracemalloc
from pathlib import Path

import numpy as np

import fatiguekit as fk

STUDY = {
    "format": 1,
    "kind": "assessment",
    "unit": "MPa",
    "history": {"file": "record.npy", "sample_rate_hz": 1000},
    "material": {"curve": {"coefficient": 1000, "exponent": 5}},
    "critical": {"mean": 1, "cv": 0.65},
    "structure": {"service": 1, "service_unit": "repeats", "damage_cv": 0.5},
}
CURVE, TRIANGLE = fk.SNCurve(100, 5), fk.Spectrum([30, 50, 80], [0, 0.16, 0])


def noise(size):
    return np.random.default_rng(0).normal(size=size)


JOBS = {
    "Rainflow, 1e7 samples": (10**7, noise, fk.rainflow),
    "Synthesis, 1e6 samples": (10**6, float, lambda n: fk.synthesize(TRIANGLE, n / 4000, seed=0)),
    "Dirlik, 1,000 spectra": (
        1000,
        lambda n: 1 + noise((n, 1025)) ** 2,
        lambda g: fk.spectral_damage_rate(fk.Spectrum(np.arange(1025), g), CURVE),
    ),
    "Failure curve, 3,000 points": (
        3000,
        lambda n: fk.weibull(mean=np.geomspace(1e-4, 1, n), cv=0.8),
        lambda damage: fk.failure_probability(damage, fk.weibull(mean=1, cv=0.7)),
    ),
}


def long_record(samples):
    with tempfile.TemporaryDirectory() as name:
        folder, random = Path(name), np.random.default_rng(0)
        with (folder / "record.npy").open("wb") as file:
            header = {"descr": "<f4", "fortran_order": False, "shape": (samples,)}
            np.lib.format.write_array_header_1_0(file, header)
            for done in range(0, samples, 10**6):
                random.standard_normal(min(10**6, samples - done), np.float32).tofile(file)
        fk.save_study(fk.make_study(STUDY), folder / "study.toml")
        start = time.perf_counter()
        command = [sys.executable, "-m", "fatiguekit", "run", folder / "study.toml", "--json"]
        cycles = json.loads(subprocess.check_output(command))["load"]["cycles"]
        seconds = time.perf_counter() - start
    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1000
    print(
        f"fatiguekit run, {samples:.0e} samples: {cycles:.4g} cycles, {seconds:.0f} s, "
        f"{peak:.0f} MB"
    )


def tenfold(name, size, prepare, run):
    inputs, seconds, memory = [prepare(size), prepare(10 * size)], np.full(2, np.inf), []
    for _ in range(4):
        for index, given in enumerate(inputs):
            start = time.perf_counter()
            run(given)
            seconds[index] = min(seconds[index], time.perf_counter() - start)
    for given in inputs:
        tracemalloc.start()
        run(given)
        memory.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    print(
        f"{name}, times ten: time × {seconds[1] / seconds[0]:.1f}, memory × "
        f"{memory[1] / memory[0]:.1f}"
    )


if __name__ == "__main__":
    long_record(int(float(sys.argv[1])) if len(sys.argv) > 1 else 10**9)
    for name, job in JOBS.items():
        tenfold(name, *job)
