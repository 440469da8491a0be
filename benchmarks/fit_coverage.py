"""How often the true value lies below, and above, a fit's 90 % bounds. Each should be 5 %.

Run: python benchmarks/fit_coverage.py [SAMPLES]
"""

import sys

import numpy as np
from scipy import stats

import fatiguekit as fk
from fatiguekit.errors import collect_warnings

TRUTH = {"weibull": stats.weibull_min(2.5, scale=1000), "lognormal": stats.lognorm(0.5, scale=1000)}
PLANS = {
    "5 lives": (5, 1.0, 0),
    "20 lives": (20, 1.0, 0),
    "30 parts, stopped when 30 % are due": (30, 0.3, 0),
    "500 parts, stopped when 2 % are due": (500, 0.02, 0),
    "40 parts, 5 inspections until 70 % are due": (40, 0.7, 5),
    "2,000 parts, 5 inspections until 70 % are due": (2000, 0.7, 5),
}


def observed(lives: np.ndarray, end: float, inspections: int) -> fk.Sample:
    if not inspections:
        return fk.Sample(np.minimum(lives, end), lives > end)
    times = np.linspace(0, end, inspections + 1)
    found = np.minimum(np.searchsorted(times, lives), inspections)
    return fk.Sample(times[found], lives > end, last_intact=times[found - 1])


def main(samples: int) -> None:
    print(f"Per cent below / above the bounds, each ± {100 * np.sqrt(0.0475 / samples):.1f}")
    print("| Sample | Family | B1 | B10 | Scale | Shape | Not fitted |")
    for seed, (plan, (size, due, inspections)) in enumerate(PLANS.items()):
        for family, law in TRUTH.items():
            random, misses = np.random.default_rng([seed, len(family)]), []
            true = np.array([*law.ppf([0.01, 0.1]), 1000, *law.args])
            for _ in range(samples):
                sample = observed(law.rvs(size, random_state=random), law.ppf(due), inspections)
                with collect_warnings():
                    try:
                        fit = fk.fit_distribution(sample, family)
                    except fk.InputError:
                        continue
                    lives = np.transpose(fit.life_bounds([0.01, 0.1], 0.9))
                    low, high = np.transpose([*lives, *fit.parameter_bounds(0.9).values()])
                misses.append((true < low, true > high))
            cells = [f"{a:.1f} / {b:.1f}" for a, b in 100 * np.mean(misses, axis=0).T]
            print(
                "|", " | ".join([plan, family, *cells, str(samples - len(misses))]), "|", flush=True
            )


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 1000)
