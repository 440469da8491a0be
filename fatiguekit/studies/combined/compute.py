"""The failure probability under combined loading: by added damages, summed stress and index."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import special

from fatiguekit.check import Array
from fatiguekit.errors import collect_warnings
from fatiguekit.reliability import combined
from fatiguekit.reliability.combined import Material
from fatiguekit.reliability.combined.material import warn_of_added_life
from fatiguekit.reliability.combined.pictures import Cloud, cloud, life_contour, life_curves
from fatiguekit.reliability.combined.probabilities import (
    RegionProbabilities,
    checked_shares,
    integrated,
    linearised_index,
    mean_life,
    triangles,
    warn_of_added_risk,
    warn_of_linearisation,
)
from fatiguekit.studies.combined.schema import CombinedStudy
from fatiguekit.studies.context import Context
from fatiguekit.studies.result import Outcome


class Answer(NamedTuple):
    """By one rule for the life under both loads."""

    failure_probability: float
    life_at_means: float
    curve: Array
    """The failure probability at each of the outcome's `lives`."""


@dataclass(frozen=True, eq=False)
class CombinedOutcome(Outcome):
    study: CombinedStudy
    added: Answer
    summed: Answer
    linearised_index: float
    safe_index: float
    region: str
    """In which the means lie."""
    safety_factor: float
    regions: RegionProbabilities
    cycle_by_cycle_life: float
    cloud: Cloud
    contour: tuple[Array, Array]
    lives: Array
    linearised: Array

    @property
    def chosen(self) -> Answer:
        return self.summed if self.study.summed_stress else self.added

    @property
    def linearised_probability(self) -> float:
        return float(special.ndtr(-self.linearised_index))


def compute(study: CombinedStudy, context: Context) -> CombinedOutcome:
    material = Material(bending=study.bending.curve(), tension=study.tension.curve())
    amplitudes, means = study.amplitudes(), (study.bending.mean, study.tension.mean)
    shares = checked_shares(material, amplitudes)
    life, spare, summed = np.array([study.life]), study.spare_safe_region, study.summed_stress
    lives, *curves, linearised = life_curves(material, amplitudes, study.life, spare)
    risks = [curve[lives == study.life] for curve in curves]
    risks[summed] = integrated(material, amplitudes, life, spare, summed, shares)
    index, region = linearised_index(material, amplitudes, life), material.region(*means)
    with collect_warnings():  # each of these is given once, above or below
        at_means = [material.life(*means, summed_stress=rule) for rule in (False, True)]
        safety_factor = material.safety_factor(*means, study.life, summed_stress=summed)
    cycles = mean_life(material, amplitudes, summed, shares)
    if not summed:
        if region != "safe":  # there the paper does not linearise
            warn_of_linearisation(life, index, risks[0])
        if not warn_of_added_risk(life, *risks):
            if region == "finite life":
                warn_of_added_life("the life at the means", *at_means)
            else:
                shorter = mean_life(material, amplitudes, True, shares)
                warn_of_added_life("the cycle-by-cycle life", cycles, shorter)
    return CombinedOutcome(
        study,
        Answer(float(risks[0][0]), at_means[0], curves[0]),
        Answer(float(risks[1][0]), at_means[1], curves[1]),
        float(index[0]),
        combined.reliability_index(material, amplitudes),
        region,
        safety_factor,
        triangles(shares),
        cycles,
        cloud(amplitudes),
        life_contour(material, study.life, summed),
        lives,
        linearised,
    )
