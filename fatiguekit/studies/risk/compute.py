"""Tests → lives and designs → an update by experience, beside JPL 92-15's on its fitted tail.

Each step is kept between the runs of a page, so a change of experience simulates nothing.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from fatiguekit import risk
from fatiguekit.check import Array
from fatiguekit.errors import DataWarning, InputError, collect_warnings, warn
from fatiguekit.risk.b_lives import BLife
from fatiguekit.risk.designs import Designs
from fatiguekit.risk.importance import Sensitivity
from fatiguekit.risk.material import Material, StressMaterial
from fatiguekit.risk.strain import StrainMaterial
from fatiguekit.studies.context import Context
from fatiguekit.studies.result import Outcome
from fatiguekit.studies.risk import validity_checks
from fatiguekit.studies.risk.lives import Lives
from fatiguekit.studies.risk.material import ReadAs
from fatiguekit.studies.risk.schema import RiskStudy
from fatiguekit.studies.risk.simulator import Simulator
from fatiguekit.studies.risk.unused import warn_of_unused_keys
from fatiguekit.studies.risk.updating import Outlook, outlook, stage


class Band(NamedTuple):
    """At each stress: the median life, the 5 % and 95 % lives, and lives on a few random curves.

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
class Origin:
    """The lives, and what is known of where they came from."""

    lives: Lives
    curve: Array
    read_as: ReadAs
    simulator: Simulator | None = None
    band: Band | None = None
    sensitivity: Sensitivity | None = None
    by_angle: Array | None = None
    designs: Designs | None = None
    designs_with_fit_uncertainty: Designs | None = None


@dataclass(frozen=True, eq=False)
class RiskOutcome(Outcome):
    """`outlook` is by Bayes' rule on the designs, or without those the same as `fitted`.

    Beside Bayes' rule, the fitted tail's warnings are only `remarks`, and it may be missing.
    """

    study: RiskStudy
    origin: Origin
    b_lives: list[BLife]
    outlook: Outlook
    fitted: Outlook | None
    remarks: list[str]


def curve_band(material: Material) -> Band:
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
    middle, related = material.median_curves().life(stress[:, None])[:, 0], sets[1:]
    return Band(
        stress, middle, low, high, lives[:, :8].T, sets[0], np.hstack([np.empty((2, 0)), *related])
    )


def compute(study: RiskStudy, context: Context) -> RiskOutcome:
    component = study.component, study.drivers, study.duct, study.stress
    source = component, study.unit, study.material, study.simulation, study.lives, study.life_unit
    origin = context.step("lives", source, lambda: _origin(study, context))
    lives, target, top = origin.lives, study.target, study.tail.high
    b_lives = context.step("b-lives", (source, study.probabilities), lambda: _b_lives(study, lives))
    warn_of_unused_keys(study)

    def by_the_tail() -> Outlook:
        model = context.step("tail", (source, study.tail), lambda: _tail(study, context, origin))
        validity_checks.warn_of_the_tail(study, model, lives)
        return outlook(stage(model, target, top), study.experience, target, top)

    if (designs := origin.designs) is None:
        only = by_the_tail()
        return RiskOutcome(study, origin, b_lives, only, only, [])
    asked = source, target.probability, target.assurance, top
    prior = context.step("prior", asked, lambda: stage(designs, target, top))
    found = outlook(prior, study.experience, target, top)
    assert origin.simulator is not None
    validity_checks.warn_of_a_short_b_life(origin.simulator, found.posterior)
    if (drawn := origin.designs_with_fit_uncertainty) is not None:
        validity_checks.warn_of_the_fits_uncertainty(study, found.posterior, drawn)
    try:
        with collect_warnings() as remarks:
            fitted = by_the_tail()
    except InputError as error:
        return RiskOutcome(study, origin, b_lives, found, None, [str(error)])
    return RiskOutcome(study, origin, b_lives, found, fitted, list(map(str, remarks)))


def _origin(study: RiskStudy, context: Context) -> Origin:
    if study.lives is not None:
        table = study.lives.read(context, study.unit_of_life)
        return Origin(table, table.curve(), {"the lives": table.read_as})
    simulator = Simulator.of(study, context)
    lives = simulator.lives()
    validity_checks.warn_of_the_component(simulator)
    return Origin(
        lives,
        lives.curve(),
        simulator.read_as,
        simulator=replace(simulator, context=Context()),  # it outlives this run
        band=curve_band(simulator.material),
        sensitivity=simulator.sensitivity(),
        by_angle=simulator.by_angle(),
        designs=simulator.designs(),
        designs_with_fit_uncertainty=simulator.designs_with_fit_uncertainty(),
    )


def _b_lives(study: RiskStudy, lives: Lives) -> list[BLife]:
    wanted = sorted(set(study.probabilities))
    if beyond := [f"{p:g}" for p in wanted if not lives.reaches(p)]:
        warn(DataWarning, f"The lives do not reach these probabilities: {', '.join(beyond)}.")
    return [lives.b_life(p) for p in wanted if lives.reaches(p)]


def _tail(study: RiskStudy, context: Context, origin: Origin) -> risk.LifeModel:
    beta = None if isinstance(study.tail.beta, str) else study.tail.beta
    if study.tail.beta == "material":
        assert origin.simulator is not None
        beta = replace(origin.simulator, context=context).scatter_shape()
    lives, span = origin.lives, (study.tail.low, study.tail.high)
    if lives.shortest[min(int(span[0] * lives.total), lives.shortest.size - 1)] == 0:
        raise InputError(
            "So many parts break at the first load that no tail can be fitted. Check the loads "
            "against material.ultimate_strength."
        )
    return risk.fit_tail(lives.shortest, beta=beta, between=span, total=lives.total)
