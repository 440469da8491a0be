"""Time the round robin's life against a loop of scipy.integrate.quad, and one move of a slider.

Times are processor time.
Run: python benchmarks/retirement.py
"""

import math
import time

import numpy as np
from scipy import integrate, stats

from fatiguekit.publications.benton import PART, USAGE
from fatiguekit.reliability.retirement import retirement_life
from fatiguekit.studies import example
from fatiguekit.studies.context import Context
from fatiguekit.studies.report import charts
from fatiguekit.studies.running import run_in
from fatiguekit.studies.text import study_data, study_from_data

ROUNDS = 40
SIX_NINES = 0.999999


def ours() -> float:
    return retirement_life(PART, USAGE, SIX_NINES)


def by_quad(density) -> float:
    """Equation 8 for each condition, to the 1e-8 that the a and b functions promise."""
    limit, damage = PART.endurance_limit.isf(SIX_NINES), 0.0

    def integrand(s: float, eta: float) -> float:
        return (s / limit - 0.92) ** 2 * density(s, eta)

    for share, load in zip(USAGE.shares, USAGE.loads, strict=True):
        options = {"args": (load.characteristic,), "epsabs": 0, "epsrel": 1e-8}
        damage += share * integrate.quad(integrand, 0.92 * limit, np.inf, **options)[0]
    return PART.coefficient / damage / USAGE.cycles_per_hour


def by_hand(s: float, eta: float) -> float:
    return 4 / eta * (s / eta) ** 3 * math.exp(-((s / eta) ** 4))


def by_scipy(s: float, eta: float) -> float:
    return stats.weibull_min.pdf(s, 4, scale=eta)


def main() -> None:
    routes = {
        "retirement_life": ours,
        "quad, density written out with math": lambda: by_quad(by_hand),
        "quad, density from scipy.stats": lambda: by_quad(by_scipy),
    }
    best = dict.fromkeys(routes, math.inf)
    for _ in range(5):
        for name, route in routes.items():
            for _ in range(1 if "stats" in name else ROUNDS):
                start = time.thread_time()
                life = route()
                best[name] = min(best[name], time.thread_time() - start)
            np.testing.assert_allclose(life, ours(), rtol=1e-8)
    for name, seconds in best.items():
        print(f"{name}: {1e3 * seconds:.3f} ms, ratio {seconds / best['retirement_life']:.1f}")

    draft, memory = study_data(example("round-robin")), {}
    for family in ("normal", "weibull"):
        draft["endurance_limit"]["distribution"], moves = family, []
        for draft["endurance_limit"]["cv"] in np.linspace(0.01, 0.17, ROUNDS).tolist():
            start = time.thread_time()
            charts(run_in(Context(memory=memory), study_from_data(draft)))
            moves.append(1e3 * (time.thread_time() - start))
        print(f"Slider move, {family}: median {np.median(moves):.1f} ms, worst {max(moves):.1f} ms")


if __name__ == "__main__":
    main()
