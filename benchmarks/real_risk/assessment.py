"""An assessment's stated risk, beside a plain simulation of the user's whole story."""

import numpy as np
from scipy.special import ndtr

import fatiguekit as fk

YEAR = 365.25 * 24 * 3600


def stated(family="lognormal", **tables):
    study = fk.make_study({"format": 1, "kind": "assessment", "unit": "MPa", **tables})
    return fk.run_study(study).summary["results"][0]["failure_probability"][family]


def factor(random, cv, size):
    """Log-normal, with a median of one."""
    return np.exp(np.sqrt(np.log1p(cv**2)) * random.standard_normal(size))


def share(failed):
    return failed.mean(), failed.std() / np.sqrt(failed.size)


def welds(random, draws):
    """Eleven welds on a two-slope curve, under a histogram of waves, after ten years survived."""
    ranges, counts = np.array([140.0, 80, 45, 20]), np.array([60.0, 3e3, 6e4, 1e6])
    spots = np.array([1.2, *[1.0] * 10])
    stress = factor(random, 0.15, (draws, 1)) * factor(random, 0.1, (draws, spots.size)) * spots
    knee = (10**12.164 / 1e7) ** (1 / 3)
    relative = stress[..., None] * ranges / knee
    yearly = (np.where(relative > 1, relative**3, relative**5) / 1e7) @ counts
    strength = 10 ** (0.4 + 0.2 * random.standard_normal(stress.shape))
    years = (strength * factor(random, 0.3, stress.shape) / yearly).min(axis=1)
    p = stated(
        blocks={"amplitude": ranges / 2, "count": counts, "duration_s": YEAR},
        material={"design_curve": {"code": "DNV-RP-C203", "category": "D"}},
        uncertainties=[
            {"name": "Waves", "acts_on": "stress", "cv": 0.15},
            {"name": "Misalignment", "acts_on": "stress", "cv": 0.1, "shared": False},
        ],
        critical={"median": 1, "cv": 0.3},
        hot_spots=[{"factor": 1.2}, {"factor": 1.0, "count": 10}],
        structure={"service": 25, "service_unit": "years", "survived": 10},
    )
    return p, *share(years[years > 10] <= 25)


def near_the_limit(random, draws):
    """A shaft with a mean stress, whose computed stress lies just under the endurance limit."""
    b = factor(random, 0.1, draws)
    amplitude = b * 65 / (1 - b * 120 / 600)
    damage = np.where(amplitude > 100, 3e6 / 2e6 * (amplitude / 100) ** 5, 0)
    curve = {"coefficient": 100, "reference_cycles": 2e6, "exponent": 5, "endurance_limit": 100}
    p = stated(
        blocks={"amplitude": [65], "count": [1], "mean": 120},
        material={"curve": curve, "mean_stress": {"method": "goodman", "strength": 600}},
        uncertainties=[{"name": "Stress", "acts_on": "stress", "cv": 0.1}],
        critical={"median": 1, "cv": 0.65},
        structure={"service": 3e6, "service_unit": "cycles"},
    )
    return p, *share(damage > factor(random, 0.65, draws))


def ten_tests(random, sets, fit_uncertainty=True, stop=np.inf):
    """Each engineer tests ten specimens, and designs to the service allowed at 1e-3.

    Most failures follow from the rare sets that look tighter than they are. So the residuals are
    drawn narrower, and each set is weighted by the ratio of the two densities.
    """
    amplitude, risks, narrow = np.repeat([320.0, 280, 240, 210, 185], 2), [], 0.6
    for _ in range(sets):
        errors = random.standard_normal(10)
        line = np.polyval(np.polyfit(np.log(amplitude), errors, 1), np.log(amplitude))
        weight = narrow**8 * np.exp(np.sum((errors - line) ** 2) * (1 - narrow**2) / 2)
        life = (1100 / amplitude) ** 8.5 * np.exp(0.45 * (line + narrow * (errors - line)))
        tests = {"amplitude": amplitude, "cycles": np.minimum(life, stop), "runout": life > stop}
        study = fk.make_study(
            {
                "format": 1,
                "kind": "assessment",
                "unit": "MPa",
                "blocks": {"amplitude": [230, 170], "count": [1, 20]},
                "material": {"tests": tests, "fit_uncertainty": fit_uncertainty},
                "critical": {"from_tests": True},
                "structure": {"service": 1e5, "service_unit": "repeats"},
            }
        )
        allowed = fk.run_study(study).summary["results"][0]["allowed_service"]["lognormal"]
        damage = allowed * ((230 / 1100) ** 8.5 + 20 * (170 / 1100) ** 8.5)
        risks.append(weight * ndtr(np.log(damage) / 0.45))
    return 1e-3, *share(np.array(risks))


def rows(size=1.0):
    random, draws, sets = np.random.default_rng(1), int(400_000 * size), int(300 * size)
    return [
        ("Eleven welds on a two-slope curve, ten years survived", *welds(random, draws)),
        ("A shaft just under its endurance limit, with a mean", *near_the_limit(random, 5 * draws)),
        ("Ten S-N tests, with the fit's uncertainty", *ten_tests(random, max(sets, 3))),
        ("The same, with about three run-outs", *ten_tests(random, max(sets, 3), stop=1.3e6)),
    ]
