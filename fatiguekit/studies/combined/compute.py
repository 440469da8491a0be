"""The failure probability under combined loading: by added damages, summed stress and index."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import special

from fatiguekit.check import Array
from fatiguekit.errors import collect_warnings
from fatiguekit.reliability.combined import Material, plot_data, probabilities
from fatiguekit.reliability.combined.material import warn_if_life_too_long
from fatiguekit.studies.combined.schema import CombinedStudy
from fatiguekit.studies.context import Context
from fatiguekit.studies.result import Outcome


class RuleResult(NamedTuple):
    """The answers by one rule for the life: added damages, or the summed stress."""

    failure_probability: float
    life_at_means: float
    curve: Array
    """The failure probability at each of the outcome's `lives`."""


@dataclass(frozen=True, eq=False)
class CombinedOutcome(Outcome):
    study: CombinedStudy
    added: RuleResult
    summed: RuleResult
    linearised_index: float
    safe_index: float
    region: str
    """The region in which the mean amplitudes lie."""
    safety_factor: float
    regions: probabilities.RegionProbabilities
    cycle_by_cycle_life: float
    density_grid: plot_data.DensityGrid
    contour: tuple[Array, Array]
    lives: Array
    linearised: Array
    """The failure probability by the linearised index, at each of `lives`."""

    @property
    def chosen(self) -> RuleResult:
        return self.summed if self.study.summed_stress else self.added

    @property
    def linearised_probability(self) -> float:
        return float(special.ndtr(-self.linearised_index))


def compute(study: CombinedStudy, context: Context) -> CombinedOutcome:
    material = Material(bending=study.bending.curve(), tension=study.tension.curve())
    amplitudes, means = study.amplitudes(), (study.bending.mean, study.tension.mean)
    shares = probabilities.checked_shares(material, amplitudes)
    life, spare, summed = np.array([study.life]), study.spare_safe_region, study.summed_stress
    lives, *curves, linearised = plot_data.life_curves(material, amplitudes, study.life, spare)
    risks = [curve[lives == study.life] for curve in curves]
    risks[summed] = probabilities.checked_risk(material, amplitudes, life, spare, summed, shares)
    index = probabilities.linearised_index(material, amplitudes, life)
    region = material.region(*means)
    with collect_warnings():  # each of these is given once, above or below
        at_means = [material.life(*means, summed_stress=rule) for rule in (False, True)]
        safety_factor = material.safety_factor(*means, study.life, summed_stress=summed)
    cycles = probabilities.life_by_mean_damage(material, amplitudes, summed, shares)
    if not summed:
        if region != "safe":  # there the paper does not linearise
            probabilities.warn_of_linearisation(life, index, risks[0])
        if not probabilities.warn_if_risk_too_low(life, *risks):
            if region == "finite life":
                warn_if_life_too_long("the life at the means", *at_means)
            else:
                shorter = probabilities.life_by_mean_damage(material, amplitudes, True, shares)
                warn_if_life_too_long("the cycle-by-cycle life", cycles, shorter)
    return CombinedOutcome(
        study,
        RuleResult(float(risks[0][0]), at_means[0], curves[0]),
        RuleResult(float(risks[1][0]), at_means[1], curves[1]),
        float(index[0]),
        probabilities.reliability_index(material, amplitudes),
        region,
        safety_factor,
        probabilities.triangle_probabilities(shares),
        cycles,
        plot_data.density_grid(amplitudes),
        plot_data.life_contour(material, study.life, summed),
        lives,
        linearised,
    )
