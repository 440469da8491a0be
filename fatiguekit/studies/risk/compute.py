"""Tests → lives and designs → an update by experience, beside JPL 92-15's on its fitted tail.

Each step is kept between the runs of a page, so a change of experience simulates nothing.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from fatiguekit import risk
from fatiguekit.check import Array
from fatiguekit.errors import DataWarning, InputError, collect_warnings, concerning, warn
from fatiguekit.messages import Key, Notice
from fatiguekit.risk.b_lives import BLife
from fatiguekit.risk.designs import Designs
from fatiguekit.risk.importance import Sensitivity
from fatiguekit.risk.material import MaterialModel, StressMaterial
from fatiguekit.risk.strain import StrainMaterial
from fatiguekit.studies.context import Context
from fatiguekit.studies.keys import with_full_keys
from fatiguekit.studies.result import Outcome
from fatiguekit.studies.risk import validity_checks
from fatiguekit.studies.risk.lives import RankedLives
from fatiguekit.studies.risk.material import ReadAs
from fatiguekit.studies.risk.schema import RiskStudy
from fatiguekit.studies.risk.simulator import Simulator

PART_COUNTS = np.array([1, 2, 3, 5, 10, 20, 50, 100])
"""The numbers of new parts for which the further testing is charted."""


class CurveBand(NamedTuple):
    """The median, 5 % and 95 % lives at each stress, and the lives on a few random curves.

    `tests` and `related` are each a row of cycles and a row of stresses.
    """

    stress: Array
    median: Array
    low: Array
    high: Array
    examples: Array
    tests: Array
    related: Array


@dataclass(frozen=True, eq=False)
class LifeSource:
    """The lives, their `RankedLives.curve`, and the by-products of any simulation of them."""

    lives: RankedLives
    curve: Array
    read_as: ReadAs
    simulator: Simulator | None = None
    band: CurveBand | None = None
    sensitivity: Sensitivity | None = None
    by_angle: Array | None = None
    designs: Designs | None = None
    designs_with_fit_uncertainty: Designs | None = None


class Stage(NamedTuple):
    """The model before or after experience, its lives at the target's probability, and curves."""

    model: Designs | risk.LifeModel
    b_life: float
    assured_life: float
    probabilities: Array
    b_curve: Array
    assured_curve: Array


@dataclass(frozen=True, eq=False)
class Update:
    """An update by experience. Its further testing is for the B-life, then for the assured life."""

    prior: Stage
    posterior: Stage
    testing: tuple[float, float] | None = None
    testing_by_part_count: tuple[Array, Array] | None = None


@dataclass(frozen=True, eq=False)
class RiskOutcome(Outcome):
    """The lives, and their `update` by Bayes' rule; without designs, that is the `tail_update`.

    Beside Bayes' rule the fitted tail is for comparison only, so its warnings, or the error that
    prevented it, are kept apart as `tail_notices`.
    """

    study: RiskStudy
    source: LifeSource
    b_lives: list[BLife]
    update: Update
    tail_update: Update | None
    tail_notices: list[Notice]


def _curve_band(material: MaterialModel) -> CurveBand:
    """The spread of the material's S-N curves, a little beyond the tested stresses."""
    if isinstance(material, StressMaterial):
        sets = [
            np.array([each.cycles, each.amplitude]) for each in (material.tests, *material.related)
        ]
    else:
        assert isinstance(material, StrainMaterial)
        sets = [np.array([material.cycles, material.strains.sum(axis=0)])]
    tested = np.hstack(sets)[1]
    stress = np.geomspace(0.75 * tested.min(), 1.2 * tested.max(), 60)
    lives = material.random_curves(4000, seed=0).life(stress[:, None])
    low, high = np.quantile(lives, [0.05, 0.95], axis=1, method="nearest")
    middle = material.median_curves().life(stress[:, None])[:, 0]
    related = np.hstack([np.empty((2, 0)), *sets[1:]])
    return CurveBand(stress, middle, low, high, lives[:, :8].T, sets[0], related)


def compute(study: RiskStudy, context: Context) -> RiskOutcome:
    component = study.component, study.drivers, study.duct, study.stress
    inputs = component, study.unit, study.material, study.simulation, study.lives, study.life_unit
    source = context.step("lives", inputs, lambda: _life_source(study, context))
    lives = source.lives
    b_lives = context.step("b-lives", (inputs, study.probabilities), lambda: _b_lives(study, lives))
    validity_checks.warn_of_unused_keys(study)

    def update_the_tail() -> Update:
        with concerning("tail"):
            model = context.step(
                "tail", (inputs, study.tail), lambda: _tail(study, context, source)
            )
            validity_checks.check_tail(study, model, lives)
            return _update(study, _stage(study, model))

    if (designs := source.designs) is None:
        update = update_the_tail()
        return RiskOutcome(study, source, b_lives, update, update, [])
    levels = study.target.probability, study.target.assurance, study.tail.high
    with concerning("experience"):
        prior = context.step("prior", (inputs, levels), lambda: _stage(study, designs))
        update = _update(study, prior)
    assert source.simulator is not None
    stated = update.posterior.b_life, update.posterior.assured_life
    validity_checks.check_short_life(source.simulator, min(stated))
    if source.designs_with_fit_uncertainty is not None:
        validity_checks.check_fit_uncertainty(study, *stated, source.designs_with_fit_uncertainty)
    try:
        with collect_warnings() as notices:
            tail_update = update_the_tail()
    except InputError as error:
        tail_update, notices = None, [error.notice]
    notices = [with_full_keys(notice, RiskStudy) for notice in notices]
    return RiskOutcome(study, source, b_lives, update, tail_update, notices)


def _life_source(study: RiskStudy, context: Context) -> LifeSource:
    """Read the lives, or else run every simulation that does not depend on the experience."""
    if study.lives is not None:
        with concerning("lives", file=study.lives.file or ""):
            lives, read_as = study.lives.read(context, study.unit_of_life)
        return LifeSource(lives, lives.curve(), {"the lives": read_as})
    simulator = Simulator.of(study, context)
    lives = simulator.lives()
    validity_checks.check_median_part(simulator)
    with concerning("simulation"):
        curve = lives.curve()
    return LifeSource(
        lives,
        curve,
        simulator.read_as,
        simulator=replace(simulator, context=Context()),  # it outlives this run
        band=_curve_band(simulator.material),
        sensitivity=simulator.sensitivity(),
        by_angle=simulator.by_angle(),
        designs=simulator.designs(),
        designs_with_fit_uncertainty=simulator.designs_with_fit_uncertainty(),
    )


def _b_lives(study: RiskStudy, lives: RankedLives) -> list[BLife]:
    """The B-lives that the study asks for, as far as the lives reach."""
    wanted = sorted(set(study.probabilities))
    if beyond := ", ".join(f"{p:g}" for p in wanted if not lives.reaches(p)):
        message = f"The lives do not reach these probabilities: {beyond}."
        warn(DataWarning, message, code="too-few-lives", key="probabilities")
    return [lives.b_life(p) for p in wanted if lives.reaches(p)]


def _tail(study: RiskStudy, context: Context, source: LifeSource) -> risk.LifeModel:
    """JPL's life model, fitted to the shortest lives."""
    beta = None if isinstance(study.tail.beta, str) else study.tail.beta
    if study.tail.beta == "material":
        assert source.simulator is not None
        beta = replace(source.simulator, context=context).scatter_shape()
    lives, span = source.lives, (study.tail.low, study.tail.high)
    if lives.shortest[min(int(span[0] * lives.total), lives.shortest.size - 1)] == 0:
        fault = "So many parts break at the first load that no tail can be fitted. "
        remedy = "Check the loads against ", Key("material.ultimate_strength"), "."
        raise InputError(fault, remedy, code="no-solution")
    return risk.fit_tail(lives.shortest, beta=beta, between=span, total=lives.total)


def _stage(study: RiskStudy, model: Designs | risk.LifeModel) -> Stage:
    """A model's lives, with curves that span the fitted tail and the target's probability."""
    p, assurance, top = study.target.probability, study.target.assurance, study.tail.high
    grid = np.union1d(np.geomspace(min(p / 10, top / 100), max(p, top), 12), p)
    with collect_warnings():  # only the headline lives are vouched for
        curves = model.b_life(grid), model.assured_life(grid, assurance)
    return Stage(model, model.b_life(p), model.assured_life(p, assurance), grid, *curves)


def _update(study: RiskStudy, prior: Stage) -> Update:
    """Update a model by the study's experience, and find the testing that its target needs."""
    experience, target = study.experience, study.target
    model = prior.model.update(experience.failures, experience.all_survivals)
    posterior, counts = _stage(study, model), np.append(PART_COUNTS, target.units)
    if target.life is None:
        return Update(prior, posterior)
    plain, assured = (
        model.testing_needed(target.life, target.probability, units=counts, assurance=level)
        for level in (None, target.assurance)
    )
    chosen = float(plain[-1]), float(assured[-1])
    return Update(prior, posterior, chosen, (plain[:-1], assured[:-1]))
