"""The life model before and after experience, and the testing that a target still needs."""

from dataclasses import dataclass

import numpy as np

from fatiguekit._checks import Array, Values
from fatiguekit.errors import collect_warnings
from fatiguekit.risk.life_model import LifeModel
from fatiguekit.studies.risk.keys import Experience, Target

UNITS = np.array([1, 2, 3, 4, 5, 7, 10, 15, 20, 30, 50, 70, 100])


@dataclass(frozen=True, eq=False)
class Stage:
    """The model before or after experience, with its lives at the target's probability."""

    model: LifeModel
    b_life: float
    assured_life: float
    b_curve: Array
    assured_curve: Array


@dataclass(frozen=True, eq=False)
class Outlook:
    """The stages' curves are at `probabilities`. Testing is (for the B-life, for the assured)."""

    probabilities: Array
    prior: Stage
    posterior: Stage
    testing: tuple[float, float] | None
    testing_by_units: tuple[Array, Array] | None


def outlook(prior: LifeModel, experience: Experience, target: Target) -> Outlook:
    passed = np.full(experience.test_units, experience.test_length)
    posterior = prior.update(experience.failures, np.append(experience.survivals, passed))
    p, top = target.probability, prior.fitted_up_to or 0.01
    probabilities = np.geomspace(min(p / 10, top / 100), max(p, top), 60)

    def stage(model: LifeModel) -> Stage:
        with collect_warnings():  # the headline lives give the same ones
            curves = (
                model.b_life(probabilities),
                model.assured_life(probabilities, target.assurance),
            )
        return Stage(model, model.b_life(p), model.assured_life(p, target.assurance), *curves)

    def testing(units: int | Array) -> tuple[Values, Values]:
        assert target.life is not None
        return (
            posterior.testing_needed(target.life, p, units=units),
            posterior.testing_needed(target.life, p, units=units, assurance=target.assurance),
        )

    needed = (None, None) if target.life is None else (testing(target.units), testing(UNITS))
    return Outlook(probabilities, stage(prior), stage(posterior), *needed)
