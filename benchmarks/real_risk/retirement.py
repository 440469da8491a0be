"""Fly synthetic fleets cycle by cycle, and count the parts that fail by each stated life.

Run: python benchmarks/real_risk/retirement.py
"""

import numpy as np

import fatiguekit as fk

ORDINARY = {
    "format": 1,
    "kind": "retirement",
    "unit": "MPa",
    "reliability": 0.95,
    "system_rate": 1e-2,
    "curve": {"coefficient": 300, "exponent": 1.7, "threshold": 0.8},
    "endurance_limit": {"distribution": "normal", "mean": 100, "cv": 0.12},
    "usage": {
        "cycles_per_hour": 10,
        "conditions": [
            {"share": 0.2, "peak": 150, "slope": 3},
            {"share": 0.8, "mean": 70, "deviation": 12},
        ],
    },
}
FEW_LARGE = {
    "format": 1,
    "kind": "retirement",
    "unit": "MPa",
    "reliability": 0.999999,
    "curve": {"coefficient": 1e7, "exponent": 10, "threshold": 0},
    "endurance_limit": {"distribution": "lognormal", "mean": 100, "cv": 0.05},
    "usage": {
        "cycles_per_hour": 18_000,
        "conditions": [
            {"share": 1e-4, "peak": 250, "slope": 2},
            {"share": 1 - 1e-4, "mean": 10, "deviation": 0},
        ],
    },
}
_AT_ONCE = 2000


def stated(study: dict) -> dict:
    return fk.run_study(fk.make_study(study)).summary


def miner_sums(rng, study: dict, limit: np.ndarray, hours: float, shares: list) -> np.ndarray:
    """`limit` is each part's endurance limit over the scale of its loads."""
    curve, usage, total = study["curve"], study["usage"], np.zeros(limit.size)

    def damage(ratio):
        return np.maximum(ratio - curve["threshold"], 0) ** curve["exponent"] / curve["coefficient"]

    counts = rng.multinomial(round(hours * usage["cycles_per_hour"]), shares, limit.size)
    for row, count in zip(usage["conditions"], counts.T, strict=True):
        if row.get("deviation") == 0:
            total += count * damage(row["mean"] / limit)
            continue
        part = np.repeat(np.arange(limit.size), count)
        if "peak" in row:
            loads = row["peak"] * (rng.exponential(size=part.size) / np.log(20)) ** (
                1 / row["slope"]
            )
        else:
            loads = rng.normal(row["mean"], row["deviation"], part.size)
        total += np.bincount(part, damage(loads / limit[part]), limit.size)
    return total


def share_failed(rng, study: dict, hours: float, parts: float) -> tuple[float, float]:
    """Any recorded hours are flown first."""
    strength, rows = study["endurance_limit"], study["usage"]["conditions"]
    fleet, failed = study.get("fleet", [{"share": 1}]), []
    flown = np.array([row.get("flown_hours", 0) for row in rows])
    for _ in range(max(round(parts / _AT_ONCE), 1)):
        z, spread = rng.standard_normal(_AT_ONCE), np.sqrt(np.log1p(strength["cv"] ** 2))
        normal = strength["distribution"] == "normal"
        factor = 1 + strength["cv"] * z if normal else np.exp(spread * z - spread**2 / 2)
        member = rng.choice(len(fleet), _AT_ONCE, p=[group["share"] for group in fleet])
        for index, group in enumerate(fleet):
            limit = strength["mean"] * factor[member == index] / group.get("load_scale", 1)
            shares = group.get("shares", [row["share"] for row in rows])
            total = miner_sums(rng, study, limit, hours, shares)
            if flown.any():
                total += miner_sums(rng, study, limit, flown.sum(), flown / flown.sum())
            failed.append(total >= 1)
    every = np.concatenate(failed)
    return float(every.mean()), float(every.std() / np.sqrt(every.size))


def rows(size: float = 1.0) -> list[tuple[str, float, float, float]]:
    rng, found = np.random.default_rng(0), []

    def compare(story: str, study: dict, hours: float, probability: float, parts: float) -> None:
        found.append((story, probability, *share_failed(rng, study, hours, size * parts)))

    summary = stated(ORDINARY)
    compare("One spectrum, at its retirement life", ORDINARY, summary["life_hours"], 0.05, 4e4)
    allowed = summary["allocated_life_hours"]
    compare("The same, at its allocated life", ORDINARY, allowed, 1e-4 * allowed, 4e4)

    first, second = ORDINARY["usage"]["conditions"]
    recorded = [first | {"flown_hours": 30}, second | {"flown_hours": 20}]
    fleet = ORDINARY | {
        "usage": ORDINARY["usage"] | {"conditions": recorded},
        "fleet": [{"share": 0.7, "shares": [0.4, 0.6]}, {"share": 0.3, "load_scale": 1.15}],
    }
    left = stated(fleet)["remaining_hours"]
    compare("Two groups, after 50 recorded hours and the life remaining", fleet, left, 0.05, 4e4)

    summary = stated(FEW_LARGE)
    real = summary["with_load_scatter"]["failure_probability_at_life"]
    compare(
        "194 large cycles, at the life by the mean damage",
        FEW_LARGE,
        summary["life_hours"],
        real,
        1e6,
    )
    life = stated(FEW_LARGE | {"reliability": 0.999})["with_load_scatter"]["life_hours"]
    compare("The same loads, at the life with their scatter", FEW_LARGE, life, 1e-3, 2e6)
    return found


if __name__ == "__main__":
    for row in rows():
        print("{}: stated {:.3g}, simulated {:.3g} ± {:.1g}".format(*row))
