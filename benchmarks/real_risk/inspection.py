"""Is the stated risk of an inspection plan the real one? Each story is run, and simulated.

Run: python benchmarks/real_risk/inspection.py

The simulation grows each crack step by step under the block that acts, inspects it, and replaces
it. It reads the same keys as the study, and uses nothing of the package. All inputs are synthetic.
"""

import copy
import itertools

import numpy as np
from scipy import optimize, special

import fatiguekit as fk

PARTS = 200_000
STEPS = 300
BASE = {
    "format": 1,
    "kind": "inspection",
    "service_life": 1e7,
    "target": 0.9,
    "crack": {"factor": 1.12, "initial_mean": 0.4, "initial_cv": 0.5},
    "growth": {"coefficient": 5e-13, "exponent": 3, "cv": 0.3, "toughness": 2500},
    "detection": {"a50": 1.5, "a90": 3},
}


def blocks(*rows: tuple[float, float]) -> dict:
    return {"blocks": [{"amplitude": a, "cycles": n, "mean": 60} for a, n in rows]}


def source(acts_on: str, cv: float, **keys: object) -> dict:
    return {"name": f"{acts_on} {cv}", "acts_on": acts_on, "cv": cv, **keys}


STEADY = blocks((22, 1))
STORIES = {
    "A steady load on an edge crack": {
        "load": STEADY,
        "interval": 2.4e6,
        "crack": {"geometry": "edge", "factor": 1, "width": 200},
    },
    "A harsh block, then a long mild one": {
        "load": blocks((60, 4e5), (10, 9.6e6)),
        "interval": 1.286e6,
    },
    "Seasons, with a threshold and many repairs": {
        "load": blocks((12, 1.5e6), (45, 3e5), (25, 7e5)),
        "interval": 7e5,
        "growth": {"threshold_range": 100},
    },
    "A shared error in stress, with a threshold": {
        "load": STEADY,
        "interval": 1.1e6,
        "growth": {"threshold_range": 55},
        "uncertainties": [source("stress", 0.25)],
    },
    "Shared and own errors in stress, and a Weibull one in life": {
        "load": STEADY,
        "times": [3e6, 5e6, 6.5e6, 8.5e6],
        "uncertainties": [
            source("stress", 0.1, mean=1.05),
            source("stress", 0.15, shared=False),
            source("life", 0.3, family="weibull"),
        ],
    },
    "Nothing found twice, under an uncertain stress": {
        "load": STEADY,
        "interval": 2e6,
        "past": {"inspections": [2e6, 3.5e6], "age": 4e6},
        "uncertainties": [source("stress", 0.2), source("life", 0.3, shared=False, median=0.8)],
    },
    "Nothing found by a coarser method, in seasons": {
        "load": blocks((12, 1.5e6), (40, 3e5), (20, 7e5)),
        "interval": 1.3e6,
        "growth": {"threshold_range": 80},
        "past": {"inspections": [2e6, 4e6], "detection": {"a50": 3, "a90": 7}},
        "uncertainties": [source("stress", 0.15, shared=False)],
    },
}


def story(changes: dict) -> dict:
    keys = copy.deepcopy(BASE)
    for key, value in changes.items():
        keys[key] = keys.get(key, {}) | value if isinstance(value, dict) else value
    return keys


def draw(random: np.random.Generator, keys: dict, n: int) -> np.ndarray:
    cv = keys["cv"]
    mean = keys.get("mean") or keys.get("median", 1) * np.sqrt(1 + cv**2)
    if keys.get("family") != "weibull":
        return random.lognormal(np.log(mean / np.sqrt(1 + cv**2)), np.sqrt(np.log1p(cv**2)), n)
    gamma = special.gamma
    shape = optimize.brentq(lambda c: gamma(1 + 2 / c) / gamma(1 + 1 / c) ** 2 - 1 - cv**2, 0.3, 99)
    return mean / gamma(1 + 1 / shape) * random.weibull(shape, n)


def simulate(keys: dict, n: int, steps: int = STEPS) -> tuple[np.ndarray, np.ndarray]:
    """Whether each structure whose past is the stated one breaks, and its repairs."""
    random, crack, law = np.random.default_rng(1), keys["crack"], keys["growth"]
    rows, past, life = keys["load"]["blocks"], keys.get("past", {}), keys["service_life"]
    age = past.get("age") or max(past.get("inspections", [0]))
    looks = keys.get("times") or np.arange(age + keys["interval"], life - 1, keys["interval"])
    ends = np.cumsum([row["cycles"] for row in rows])
    changes = (ends + np.arange(0, life, ends[-1])[:, None]).ravel() if len(rows) > 1 else []
    marks = [np.linspace(0, life, steps), changes, looks, past.get("inspections", []), [age]]
    marks = np.unique(np.minimum(np.concatenate(marks), life))
    peak, power = max(row["mean"] + row["amplitude"] for row in rows), 1 - law["exponent"] / 2

    def factors(acts_on: str, shared: bool, n: int) -> np.ndarray:
        product = np.ones(n)
        for each in keys.get("uncertainties", []):
            if (each["acts_on"], each.get("shared", True)) == (acts_on, shared):
                product *= draw(random, each, n)
        return product

    def intensity(size: np.ndarray) -> np.ndarray:
        if crack.get("geometry") != "edge":
            return crack["factor"] * np.sqrt(np.pi * size)
        x = np.minimum(size / crack["width"], 0.99)
        fit = 0.752 + 2.02 * x + 0.37 * (1 - np.sin(np.pi * x / 2)) ** 3
        return np.sqrt(2 * crack["width"] * np.tan(np.pi * x / 2)) * fit / np.cos(np.pi * x / 2)

    def grown(start: np.ndarray, at: np.ndarray, swing: float, cycles: float) -> np.ndarray:
        """a^(1 − b/2) changes at a nearly steady rate, which is taken `at` some size."""
        k = swing * stress * intensity(at)
        rate = constant * k ** law["exponent"] * (k > law.get("threshold_range", 0))
        return np.maximum(start**power + power * at ** (power - 1) * rate * cycles, 1e-3) ** (
            1 / power
        )

    def found_by(method: dict) -> np.ndarray:
        spread = np.log(method["a90"] / method["a50"]) / special.ndtri(0.9)
        return size > method["a50"] * np.exp(spread * random.standard_normal(n))

    shared_stress, shared_life = factors("stress", True, n), factors("life", True, n)
    size, stress, constant, repairs = np.zeros((4, n))
    new, broke, matches = np.ones(n, bool), np.zeros(n, bool), np.ones(n, bool)
    for then, now in itertools.pairwise(marks):
        m = new.sum()
        size[new] = draw(random, {"mean": crack["initial_mean"], "cv": crack["initial_cv"]}, m)
        stress[new] = shared_stress[new] * factors("stress", False, m)
        constant[new] = draw(random, {"median": law["coefficient"], "cv": law["cv"]}, m)
        constant[new] /= shared_life[new] * factors("life", False, m)
        swing = 2 * rows[np.searchsorted(ends, (then + now) / 2 % ends[-1])]["amplitude"]
        size = grown(size, grown(size, size, swing, (now - then) / 2), swing, now - then)
        broke |= peak * stress * intensity(size) >= law["toughness"]
        new = np.zeros(n, bool)
        if now in past.get("inspections", []):
            matches &= ~found_by(past.get("detection", keys["detection"]))
        if now <= age:
            matches &= ~broke
        elif now in looks:
            new = found_by(keys["detection"]) & ~broke
            repairs += new
    return broke[matches], repairs[matches]


def rows(size: float = 1.0) -> list[tuple[str, float, float, float]]:
    """Each story, its stated probability, the simulated share and its standard error."""
    table = []
    for name, changes in STORIES.items():
        keys = story(changes)
        stated = fk.run_study(fk.make_study(keys)).summary["failure_probability"]
        broke, _ = simulate(keys, round(PARTS * size))
        table.append((name, stated, float(broke.mean()), float(broke.std() / broke.size**0.5)))
    return table


if __name__ == "__main__":
    print(f"{'story':60}{'stated':>10}{'simulated':>11}{'error':>9}")
    for name, stated, share, error in rows():
        print(f"{name:60}{stated:10.5f}{share:11.5f}{error:9.5f}")
