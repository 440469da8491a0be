"""Tests → lives → their tail → an update by experience (JPL 92-15).

Each step is kept between the runs of a page, so a change of experience simulates nothing.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fatiguekit import risk
from fatiguekit._checks import Array
from fatiguekit.errors import DataWarning, RangeWarning, warn
from fatiguekit.risk.b_lives import BLife
from fatiguekit.risk.importance import Sensitivity
from fatiguekit.risk.material import StressMaterial
from fatiguekit.risk.simulation import Model
from fatiguekit.studies.base import Section
from fatiguekit.studies.context import Context
from fatiguekit.studies.result import Outcome, number
from fatiguekit.studies.risk.keys import RiskStudy
from fatiguekit.studies.risk.lives import Lives, Simulator
from fatiguekit.studies.risk.updating import Outlook, outlook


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
class RiskOutcome(Outcome):
    study: RiskStudy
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


def compute(study: RiskStudy, context: Context) -> RiskOutcome:
    inputs = study.component, study.unit, study.material, study.drivers, study.duct, study.lives
    source = inputs, study.simulation
    origin = context.step("lives", source, lambda: _origin(study, context))
    lives = origin.lives
    b_lives = context.step("b-lives", (source, study.probabilities), lambda: _b_lives(study, lives))
    prior = context.step("tail", (source, study.tail), lambda: _prior(study, context, origin))
    context.step(
        "fit", (source, study.tail, study.target.probability), lambda: _check(study, prior, lives)
    )
    return RiskOutcome(study, origin, b_lives, outlook(prior, study.experience, study.target))


def _simulator(study: RiskStudy, context: Context) -> tuple[Simulator, dict[str, str]]:
    assert study.material and study.simulation and study.unit and study.drivers is not None
    material, told = study.material.fit(context, study.unit)
    model: Model = risk.disk_stress
    if study.duct is not None:
        model = study.duct.build(context, study.component, study.material)
    drivers = {k: d.driver() if isinstance(d, Section) else d for k, d in study.drivers.items()}
    return Simulator(context, study.simulation, model, drivers, material), told


def _origin(study: RiskStudy, context: Context) -> Origin:
    if study.lives is not None:
        table = study.lives.read(context)
        return Origin(table, table.curve(), table.read_as)
    simulator, told = _simulator(study, context)
    lives = simulator.lives()
    return Origin(
        lives,
        lives.curve(),
        told,
        material=simulator.material,
        band=curve_band(simulator.material),
        sensitivity=simulator.sensitivity(),
        by_angle=simulator.by_angle(),
    )


def _b_lives(study: RiskStudy, lives: Lives) -> list[BLife]:
    wanted = sorted(set(study.probabilities))
    if beyond := [f"{p:g}" for p in wanted if not lives.reaches(p)]:
        warn(DataWarning, f"The lives do not reach these probabilities: {', '.join(beyond)}.")
    return [lives.b_life(p) for p in wanted if lives.reaches(p)]


def _prior(study: RiskStudy, context: Context, origin: Origin) -> risk.LifeModel:
    beta = None if isinstance(study.tail.beta, str) else study.tail.beta
    if study.tail.beta == "material":
        beta = _simulator(study, context)[0].scatter_shape()
    lives, span = origin.lives, (study.tail.low, study.tail.high)
    return risk.fit_tail(lives.shortest, beta=beta, between=span, total=lives.total)


def _check(study: RiskStudy, prior: risk.LifeModel, lives: Lives) -> None:
    """Hold the fitted model to the lives at the one probability that the answers rest on."""
    p, name = study.target.probability, b_name(study.target.probability)
    if not lives.reaches(p):
        warn(RangeWarning, f"The lives do not reach {name}: the life model is extrapolated.")
    elif (fitted := prior.b_life(p)) > 1.25 * (found := lives.b_life(p)).high:
        warn(
            RangeWarning,
            f"The fitted tail puts {name} at {number(fitted)}, but the lives at "
            f"{number(found.life)}, so the updated lives are too long as well. Fit a span "
            f"of probabilities closer round {p:g}.",
        )
