"""How often a fitting study's stated risks and confidences come true, in plain simulations.

Run: python benchmarks/real_risk/fitting.py
"""

from collections.abc import Callable
from typing import Any

import numpy as np

import fatiguekit as fk

B10_WEIBULL = 1000 * (-np.log(0.9)) ** (1 / 2.5)
Story = Callable[[np.random.Generator], bool]


def summary(**keys: Any) -> dict[str, Any]:
    study = fk.make_study({"format": 1, "kind": "fitting", "probability": 0.1, **keys})
    return fk.run_study(study).summary


def lower_bound(family: str, **sample: Any) -> float:
    return summary(sample={"confidence": 0.8, **sample})["bounds"][family]["quantile"][0]


def six_lives(random: np.random.Generator) -> bool:
    return lower_bound("weibull", values=1000 * random.weibull(2.5, 6)) > B10_WEIBULL


def stopped_early(random: np.random.Generator) -> bool:
    lives = np.sort(np.exp(random.normal(12, 0.5, 20)))
    bound = lower_bound("lognormal", values=np.minimum(lives, lives[7]), runout=lives > lives[7])
    return bool(np.log(bound) > 12 - 1.2815516 * 0.5)


def inspected(random: np.random.Generator) -> bool:
    lives = 1000 * random.weibull(2.5, 60)
    found = np.minimum(200 * np.ceil(lives / 200), 1000)
    return (
        lower_bound("weibull", values=found, last_intact=found - 200, runout=lives > 1000)
        > B10_WEIBULL
    )


def none_failed(random: np.random.Generator) -> bool:
    """The test is as long as makes the claim only just false, which is the worst case."""
    hours = 1000 * (-np.log(0.1) / 12) ** (1 / 2.5) * 1.0001
    lives = 1000 * random.weibull(2.5, 12)
    sample = {"values": np.minimum(lives, hours), "runout": lives > hours, "shape": 2.5}
    return summary(sample={"confidence": 0.9, **sample})["lower_bound"] > B10_WEIBULL


def sn_tests(random: np.random.Generator, each: int) -> dict[str, Any]:
    stress = np.repeat([300.0, 250, 200], each)
    cycles = (2000 / stress) ** 6 * np.exp(random.normal(0, 0.4, stress.size))
    tests = {"amplitude": stress, "cycles": cycles.clip(0, 1.2e6), "runout": cycles > 1.2e6}
    return summary(unit="MPa", tests={"confidence": 0.8, **tests})["lives"][1]


def curve_bound(random: np.random.Generator) -> bool:
    return bool(sn_tests(random, 5)["low"] > 8.0**6 * np.exp(-1.2815516 * 0.4))


def rows(size: float = 1.0) -> list[tuple[str, float, float, float]]:
    stories: dict[str, tuple[Story, int]] = {
        "B10 is below its lower bound, from six Weibull lives": (six_lives, 250),
        "The same, from 20 log-normal lives stopped at the eighth": (stopped_early, 250),
        "The same, from 60 parts inspected five times": (inspected, 200),
        "The same, from 12 survivors and a known shape": (none_failed, 300),
        "The same, on an S-N curve from 15 tests with run-outs": (curve_bound, 150),
    }
    found = []
    for seed, (name, (story, draws)) in enumerate(stories.items()):
        random, count = np.random.default_rng(seed), max(10, round(size * draws))
        share = np.mean([story(random) for _ in range(count)])
        found.append((name, 0.1, float(share), float(np.sqrt(0.1 * 0.9 / count))))

    random = np.random.default_rng(len(stories))
    shares = []
    for _ in range(max(5, round(30 * size))):
        life = summary(sample={"values": 1000 * random.weibull(2.5, 2000)})["weibull"]["quantile"]
        shares.append(np.mean(1000 * random.weibull(2.5, 20_000) < life))
    error = float(np.std(shares, ddof=1) / np.sqrt(len(shares)))
    return [
        *found,
        ("A new part fails by the B10 of 2,000 lives", 0.1, float(np.mean(shares)), error),
    ]


if __name__ == "__main__":
    for name, stated, share, error in rows():
        print(f"{name}: stated {stated:.3f}, simulated {share:.3f} ± {error:.3f}")
