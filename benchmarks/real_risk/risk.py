"""Is a B-life study's stated risk the real one? Run: python benchmarks/real_risk/risk.py

Each story is acted out with numpy alone: a true design is drawn, its parts are tested, and those
designs whose parts did as told put one more part into service. All data are synthetic.
"""

import math

import numpy as np

import fatiguekit as fk

STRESS = np.array([420.0, 420, 380, 380, 340, 340, 300, 300])
CYCLES = np.array([21400.0, 15900, 61200, 38700, 112000, 187000, 296000, 478000])
YIELD, ULTIMATE, LOCATIONS = 600.0, 900.0, 3
LOG_2 = math.log(2)


def stated(size=1.0, **tables):
    lives = max(int(100_000 * size), 20_000)
    simulation = {"lives": lives, "sensitivity_lives": 0, **tables.pop("simulation", {})}
    study = {"format": 1, "kind": "risk", "component": "stress", "unit": "MPa", **tables}
    return fk.run_study(fk.make_study(study | {"simulation": simulation})).summary["posterior"]


def share(story, probability, happened):
    error = math.sqrt(probability * (1 - probability) / len(happened))
    return story, probability, float(np.mean(happened)), error


def strengths(rng, shape, size):
    return (rng.exponential(size=size) / LOG_2) ** (1 / shape)


def true_curves(rng, count):
    """m is uniform from 7.5 to 9.5, and K and β0 follow from the tests."""
    m = rng.uniform(7.5, 9.5, count)
    z = np.log(STRESS) + np.log(CYCLES) / m[:, None]
    shape = math.pi / math.sqrt(6) / z.std(axis=1, ddof=1)
    return m, np.exp(z.mean(axis=1) + (np.euler_gamma + math.log(LOG_2)) / shape), shape


def shaft(story, size, *, failure=None, knee=False, varying=False):
    """Three shafts pass 150,000 cycles, and perhaps one more fails. Then comes a new one."""
    regions = [{"exponent": [7.5, 9.5]}]
    if knee:
        regions = [regions[0] | {"up_to_cycles": 5e5}, {"exponent": 15}]
    usage = [{"share": 0.9, "amplitude": 0.8}, {"share": 0.1, "amplitude": 1.1}]
    found = stated(
        size,
        material={
            "max_stress": STRESS,
            "cycles": CYCLES,
            "yield_strength": YIELD,
            "ultimate_strength": ULTIMATE,
            "regions": regions,
        },
        drivers={
            "nominal": 150,
            "steady": 50,
            "notch": {"distribution": "uniform", "low": 1.4, "high": 2.1},
            "fit": {"distribution": "normal", "mean": 1, "sd": 0.06},
        },
        stress={
            "amplitude": ["nominal", "notch", "fit"],
            "mean": ["steady", "notch"],
            "usage": usage,
            "usage_concentration": 5 if varying else None,
        },
        simulation={"locations": LOCATIONS, "per_part": ["fit"] if varying else []},
        experience={"survivals": [150_000] * 3, "failures": [failure] if failure else []},
        target={"probability": 0.01},
    )
    rng, count = np.random.default_rng(1), int((4e6 if failure else 1e6) * size)
    m, k, shape = true_curves(rng, count)
    notch, fit = rng.uniform(1.4, 2.1, count), rng.normal(1, 0.06, count)

    def life(strength=None):
        if strength is None:
            strength = strengths(rng, shape, (LOCATIONS, count)).min(axis=0)
        own = rng.normal(1, 0.06, count) if varying else fit
        hard = rng.beta(0.5, 4.5, count) if varying else 0.1
        damage = 0
        for part, level in ((1 - hard, 0.8), (hard, 1.1)):
            cycles = (k * strength * (1 - 50 * notch / ULTIMATE) / (150 * notch * own * level)) ** m
            if knee:
                cycles = np.where(cycles > 5e5, 5e5 * (cycles / 5e5) ** (15 / m), cycles)
            damage = damage + part / cycles
        return 1 / damage

    as_told = np.all([life() > 150_000 for _ in range(3)], axis=0)
    if failure:
        as_told &= np.abs(np.log(life() / failure)) < 0.05
    found_rows = [share(f"{story}: B1", 0.01, life()[as_told] < found["b_life"])]
    if not (varying or failure):
        own_b1 = life((-math.log(0.99) / (LOCATIONS * LOG_2)) ** (1 / shape))[as_told]
        assured = share(f"{story}: assured life too long", 0.05, own_b1 < found["assured_life"])
        found_rows.append(assured)
    return found_rows


def few_tests(tests, size):
    """A known material, of m = 8 and β0 = 20, is tested again and again. Its part sees 320 MPa."""
    rng, stress = np.random.default_rng(tests), np.resize([400.0, 340, 280], tests)
    true = (1500 / 320 * (-math.log(0.999) / LOG_2) ** (1 / 20)) ** 8
    too_long = []
    for seed in range(int(200 * size)):
        cycles = (1500 * strengths(rng, 20, tests) / stress) ** 8
        found = stated(
            material={"max_stress": stress, "cycles": cycles, "fit_uncertainty": True},
            drivers={"stress": 320},
            stress={"amplitude": ["stress"]},
            simulation={"lives": 2000, "seed": seed},
        )
        too_long.append(found["assured_life"] > true)
    return share(f"{tests} tests, with fit_uncertainty: assured life too long", 0.05, too_long)


def rows(size: float = 1.0) -> list[tuple[str, float, float, float]]:
    return [
        *shaft("Three shafts pass a test", size),
        *shaft("Three pass and one fails", size, failure=200_000),
        *shaft("Three pass, on a curve with a knee", size, knee=True),
        *shaft("Three pass, and load and usage vary by part", size, varying=True),
        *(few_tests(tests, size) for tests in (6, 9, 20)),
    ]


if __name__ == "__main__":
    for row in rows():
        print("{:70} stated {:.3g}, simulated {:.3g} ± {:.2g}".format(*row))
