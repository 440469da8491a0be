"""Lives before and after experience, and the testing that a target still needs."""

from dataclasses import dataclass

import numpy as np

from fatiguekit.check import Array
from fatiguekit.errors import collect_warnings
from fatiguekit.risk.designs import Designs
from fatiguekit.risk.life_model import LifeModel
from fatiguekit.studies.risk.schema import Experience, Target

UNITS = np.array([1, 2, 3, 5, 10, 20, 50, 100])


@dataclass(frozen=True, eq=False)
class Stage:
    """The model before or after experience, with its lives at the target's probability."""

    model: Designs | LifeModel
    b_life: float
    assured_life: float
    probabilities: Array
    b_curve: Array
    assured_curve: Array


@dataclass(frozen=True, eq=False)
class Outlook:
    """Testing is (for the B-life, for the assured life)."""

    prior: Stage
    posterior: Stage
    testing: tuple[float, float] | None
    testing_by_units: tuple[Array, Array] | None


def runs(experience: Experience) -> tuple[list[float], Array]:
    """The failures, and all the survivals."""
    passed = np.full(experience.test_units, experience.test_length)
    return experience.failures, np.append(experience.survivals, passed)


def stage(model: Designs | LifeModel, target: Target, top: float) -> Stage:
    """Its curves run up to the probability `top`, and pass through the target's."""
    p = target.probability
    grid = np.union1d(np.geomspace(min(p / 10, top / 100), max(p, top), 12), p)
    with collect_warnings():  # only the headline lives are vouched for
        curves = model.b_life(grid), model.assured_life(grid, target.assurance)
    return Stage(model, model.b_life(p), model.assured_life(p, target.assurance), grid, *curves)


def outlook(prior: Stage, experience: Experience, target: Target, top: float) -> Outlook:
    posterior = prior.model.update(*runs(experience))
    after, life, p = stage(posterior, target, top), target.life, target.probability
    if life is None:
        return Outlook(prior, after, None, None)
    plain, assured = (
        posterior.testing_needed(life, p, units=np.append(UNITS, target.units), assurance=level)
        for level in (None, target.assurance)
    )
    return Outlook(prior, after, (float(plain[-1]), float(assured[-1])), (plain[:-1], assured[:-1]))
