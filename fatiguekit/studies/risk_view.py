"""A B-life study's experience and target, and all that its plots and findings are made from."""

from dataclasses import dataclass
from typing import Annotated, NamedTuple

import numpy as np
from pydantic import Field

from fatiguekit._checks import Array, Values
from fatiguekit.errors import collect_warnings
from fatiguekit.risk.b_lives import BLife
from fatiguekit.risk.importance import Sensitivity
from fatiguekit.risk.life_model import LifeModel
from fatiguekit.risk.material import StressMaterial
from fatiguekit.studies.base import Section, Size
from fatiguekit.studies.risk_lives import Lives

Parts = Annotated[int, Field(ge=0, le=100_000)]
Recorded = Annotated[list[Size], Field(max_length=100_000)]
UNITS = np.array([1, 2, 3, 4, 5, 7, 10, 15, 20, 30, 50, 70, 100])


class Experience(Section):
    """Lives at which parts failed, lives that others reached, and a test that all parts pass."""

    failures: Recorded = Field(default_factory=list)
    survivals: Recorded = Field(default_factory=list)
    test_units: Parts = 0
    test_length: Annotated[float, Field(ge=0, le=1e30)] = 0.0


class Target(Section):
    """The B-life that matters, the `life` that it should reach, and the parts there are to test."""

    probability: Annotated[float, Field(ge=1e-12, le=0.5)] = 0.001
    assurance: Annotated[float, Field(ge=0.5, lt=1)] = 0.95
    life: Size | None = None
    units: Annotated[Parts, Field(ge=1)] = 1


class Band(NamedTuple):
    """At each stress: the median life, the 5 % and 95 % lives, and lives on a few random curves."""

    stress: Array
    median: Array
    low: Array
    high: Array
    examples: Array


@dataclass(frozen=True, eq=False)
class Origin:
    """The lives, and what is known of where they came from."""

    lives: Lives
    curve: Array
    read_as: dict[str, str]
    material: StressMaterial | None = None
    band: Band | None = None
    sensitivity: Sensitivity | None = None
    by_angle: Array | None = None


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


@dataclass(frozen=True, eq=False)
class View:
    origin: Origin
    b_lives: list[BLife]
    outlook: Outlook


def b_name(probability: float) -> str:
    """B.1 for 0.1 %, and B50 for the median."""
    return "B" + np.format_float_positional(float(f"{100 * probability:.6g}"), trim="-").lstrip("0")


def curve_band(material: StressMaterial) -> Band:
    tested = np.concatenate([each.amplitude for each in (material.tests, *material.related)])
    stress = np.geomspace(0.75 * tested.min(), 1.2 * tested.max(), 60)
    lives = material.random_curves(4000, seed=0).life(stress[:, None])
    low, high = np.quantile(lives, [0.05, 0.95], axis=1, method="nearest")
    return Band(
        stress, material.median_curves().life(stress[:, None])[:, 0], low, high, lives[:, :8].T
    )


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
