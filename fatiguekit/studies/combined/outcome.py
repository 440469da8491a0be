"""The exact failure probability under combined loading, and the linearised one beside it."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from fatiguekit._checks import Array
from fatiguekit.errors import RangeWarning, collect_warnings, warn
from fatiguekit.reliability import combined
from fatiguekit.reliability.combined import Material
from fatiguekit.reliability.combined._pictures import Cloud, cloud, life_contour, life_curves
from fatiguekit.reliability.combined._probabilities import (
    RegionProbabilities,
    checked_shares,
    exact_probability,
    linearised_index,
    mean_life,
    triangles,
    warn_of_linearisation,
)
from fatiguekit.studies.combined.keys import CombinedStudy
from fatiguekit.studies.context import Context
from fatiguekit.studies.result import Outcome


@dataclass(frozen=True, eq=False)
class CombinedOutcome(Outcome):
    study: CombinedStudy
    failure_probability: float
    linearised_index: float
    safe_index: float
    region: str
    """In which the means lie."""
    safety_factor: float
    life_at_means: float
    regions: RegionProbabilities
    cycle_by_cycle_life: float
    cloud: Cloud
    contour: tuple[Array, Array]
    lives: Array
    exact: Array
    linearised: Array
    """With `exact`, the failure probability at each of `lives`."""

    @property
    def linearised_probability(self) -> float:
        return float(special.ndtr(-self.linearised_index))


def compute(study: CombinedStudy, context: Context) -> CombinedOutcome:
    material = Material(bending=study.bending.curve(), tension=study.tension.curve())
    amplitudes, means = study.amplitudes(), (study.bending.mean, study.tension.mean)
    shares = checked_shares(material, amplitudes)
    life = np.array(study.life)
    exact = exact_probability(material, amplitudes, life, study.spare_safe_region, shares)
    index = linearised_index(material, amplitudes, life[None])
    warn_of_linearisation(life[None], index, np.array([exact]))
    region = material.region(*means)
    if region == "safe":
        warn(
            RangeWarning,
            "The means lie in the safe region. There the paper uses the index against the safe "
            "line, in the table, and not the linearised one.",
        )
    curves = life_curves(material, amplitudes, study.life, study.spare_safe_region)
    with collect_warnings():  # means outside the model have been warned of already
        return CombinedOutcome(
            study,
            exact,
            float(index[0]),
            combined.reliability_index(material, amplitudes),
            region,
            material.safety_factor(*means, study.life),
            material.life(*means),
            triangles(shares),
            mean_life(material, amplitudes),
            cloud(amplitudes),
            life_contour(material, study.life),
            *curves,
        )
