"""How often the 90 % interval of `record_damage` holds the long-run damage, by simulation.

Each record is cut from one long Gaussian history, whose own damage rate is the long-run value.
"""

import numpy as np

import fatiguekit as fk
from fatiguekit.errors import collect_warnings

SPECTRA = {
    "triangle": fk.Spectrum([30, 50, 80], [0, 0.16, 0]),
    "resonance": fk.base_response(fk.Spectrum([10, 150], [1, 1]), 50, 0.02, 0.05),
}
RECORDS, RATE_HZ = 1000, 1200

print("| Spectrum | Exponent | " + " | ".join(f"{n:,} cycles" for n in (100, 1000, 10_000)) + " |")
print("| --- " * 5 + "|")
for name, spectrum in SPECTRA.items():
    lengths = [round(n / spectrum.peak_rate_hz * RATE_HZ) for n in (100, 1000, 10_000)]
    duration = 400 * lengths[-1] / RATE_HZ
    long = fk.synthesize(spectrum, duration, seed=1, sample_rate_hz=RATE_HZ, random_amplitudes=True)
    cycles = fk.rainflow(long)
    for exponent in (3, 5, 8, 12):
        curve, cells = fk.SNCurve(30, exponent), []
        per_sample = fk.miner_damage(cycles, curve) / len(long)
        for length in lengths:
            held, silent = [], []
            for record in long.values[: len(long) // length * length].reshape(-1, length)[:RECORDS]:
                with collect_warnings() as warnings:
                    found = fk.record_damage(record, curve)
                held.append(found.low <= per_sample * length <= found.high)
                silent.append(not held[-1] and not any("Half" in str(w) for w in warnings))
            cells.append(f"{np.mean(held):.0%} ({np.mean(silent):.0%})".replace("%", " %"))
        print(f"| {name} | {exponent} | {' | '.join(cells)} |", flush=True)
print("\nIn brackets: records that miss, and also carry no warning of too few cycles.")
