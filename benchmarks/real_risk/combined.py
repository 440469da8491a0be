"""Draw parts under bending and tension, and count those that fail before the required life.

Run: python benchmarks/real_risk/combined.py
"""

import numpy as np

import fatiguekit as fk

BENDING = {"fatigue_limit": 240, "top": 370, "exponent": 11, "cycles_at_limit": 1.2e6}
TENSION = {"fatigue_limit": 180, "top": 300, "exponent": 10, "cycles_at_limit": 1.1e6}
SHALLOW = {"fatigue_limit": 150, "top": 400, "exponent": 4, "cycles_at_limit": 5e6}


def study(life: float, bending: dict, tension: dict, **keys) -> dict:
    fixed = {"format": 1, "kind": "combined-loading", "unit": "MPa", "spare_safe_region": True}
    return fixed | {"life": life, "bending": bending, "tension": tension} | keys


def load(curve: dict, mean: float, deviation: float, distribution: str = "normal") -> dict:
    return curve | {"mean": mean, "deviation": deviation, "distribution": distribution}


def amplitude(given: dict, z: np.ndarray) -> np.ndarray:
    if given["distribution"] == "normal":
        return np.abs(given["mean"] + given["deviation"] * z)
    spread = np.sqrt(np.log1p((given["deviation"] / given["mean"]) ** 2))
    return given["mean"] * np.exp(spread * z - spread**2 / 2)


def life_at(curve: dict, stress: np.ndarray) -> np.ndarray:
    return curve["cycles_at_limit"] * (curve["fatigue_limit"] / stress) ** curve["exponent"]


def by_added_damages(case: dict, b: np.ndarray, t: np.ndarray) -> np.ndarray:
    return case["life"] * (1 / life_at(case["bending"], b) + 1 / life_at(case["tension"], t)) > 1


def by_one_curve(case: dict, b: np.ndarray, t: np.ndarray) -> np.ndarray:
    return life_at(case["bending"], b + t) < case["life"]


def by_shares_of_strength(case: dict, b: np.ndarray, t: np.ndarray) -> np.ndarray:
    first, second = (
        c["fatigue_limit"] * (c["cycles_at_limit"] / case["life"]) ** (1 / c["exponent"])
        for c in (case["bending"], case["tension"])
    )
    return b / first + t / second > 1


STORIES = {
    "Point B, by added damages": (
        study(1e6, load(BENDING, 150, 15), load(TENSION, 150, 15)),
        by_added_damages,
    ),
    "Point A at 1e10 cycles, the safe region spared": (
        study(1e10, load(BENDING, 100, 12), load(TENSION, 80, 10)),
        by_added_damages,
    ),
    "One curve and the summed stress, correlated": (
        study(
            1e5, load(BENDING, 130, 15), load(BENDING, 110, 12), correlation=0.5, summed_stress=True
        ),
        by_one_curve,
    ),
    "Unlike curves and the summed stress, log-normal": (
        study(
            2e6,
            load(BENDING, 90, 20, "lognormal"),
            load(SHALLOW, 60, 15, "lognormal"),
            summed_stress=True,
        ),
        by_shares_of_strength,
    ),
}


def rows(size: float = 1.0) -> list[tuple[str, float, float, float]]:
    rng, found = np.random.default_rng(0), []
    for story, (case, fails) in STORIES.items():
        u, v = rng.standard_normal((2, round(4e6 * size)))
        rho = case.get("correlation", 0)
        b = amplitude(case["bending"], u)
        t = amplitude(case["tension"], rho * u + np.sqrt(1 - rho**2) * v)
        safe = b / case["bending"]["fatigue_limit"] + t / case["tension"]["fatigue_limit"] <= 1
        failed = fails(case, b, t) & ~safe
        stated = fk.run_study(fk.make_study(case)).summary["failure_probability"]
        found.append((story, stated, float(failed.mean()), float(failed.std() / np.sqrt(u.size))))
    return found


if __name__ == "__main__":
    for row in rows():
        print("{}: stated {:.3g}, simulated {:.3g} ± {:.1g}".format(*row))
