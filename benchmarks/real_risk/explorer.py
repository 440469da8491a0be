"""Draw a structure's damage and its members' critical damages, and count the failures.

Run: python benchmarks/real_risk/explorer.py
"""

import math

import numpy as np
from scipy import optimize

import fatiguekit as fk

STUDY = {
    "format": 1,
    "kind": "explorer",
    "case": "own",
    "own": {"critical_mean": 0.8, "exponents": [3, 5, 9], "cycles": [1e6, 4e7, 2e10]},
    "exponent": 5,
    "damage_cv": 0.5,
    "critical_cv": 0.35,
    "safety_factor": 4,
    "members": 12,
    "risk": 0.005,
}
NAMES = {"weibull": "Weibull", "lognormal": "Log-normal"}


def drawn(rng, family: str, mean: float, cv: float, size: tuple[int, ...]) -> np.ndarray:
    if family == "lognormal":
        variance = math.log1p(cv**2)
        return mean * rng.lognormal(-variance / 2, math.sqrt(variance), size)
    shape = optimize.brentq(
        lambda k: math.gamma(1 + 2 / k) / math.gamma(1 + 1 / k) ** 2 - 1 - cv**2, 0.3, 100
    )
    return mean / math.gamma(1 + 1 / shape) * rng.weibull(shape, size)


def rows(size: float = 1.0) -> list[tuple[str, float, float, float]]:
    rng, found, count = np.random.default_rng(0), [], round(1e6 * size)
    said, own = fk.run_study(fk.make_study(STUDY)).summary, STUDY["own"]
    to_a_sum_of_one = own["cycles"][own["exponents"].index(STUDY["exponent"])]
    for family, name in NAMES.items():
        for where, cycles, stated in (
            ("the operating point", said["cycles"], said["failure_probability"][family]),
            ("the life allowed", said["allowed_cycles"][family], STUDY["risk"]),
        ):
            damage = drawn(rng, family, cycles / to_a_sum_of_one, STUDY["damage_cv"], (count,))
            members = count, STUDY["members"]
            critical = drawn(rng, family, own["critical_mean"], STUDY["critical_cv"], members)
            failed = damage > critical.min(axis=1)
            error = float(failed.std() / math.sqrt(count))
            found.append((f"{name}, 12 members, at {where}", stated, float(failed.mean()), error))
    return found


if __name__ == "__main__":
    for row in rows():
        print("{}: stated {:.3g}, simulated {:.3g} ± {:.1g}".format(*row))
