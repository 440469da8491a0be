"""Bending and tension that act together and in phase, with random amplitudes.

Source: Kolenda (1992). Below the line between the two fatigue limits a part is safe. From there
up to the line between the tops of the two S-N curves, 1/N = σb^mb/Kb + σt^mt/Kt.

That formula adds the two damages, though stresses in phase add before they do damage. With
`summed_stress=True` the life is the N at which σb/σb(N) + σt/σt(N) = 1, with σ(N) each curve's
strength. For one curve that is the life at σb + σt. It is never the longer of the two.
"""

from fatiguekit.reliability.combined.amplitudes import IndependentAmplitudes, NormalAmplitudes
from fatiguekit.reliability.combined.material import Curve, Material
from fatiguekit.reliability.combined.probabilities import (
    cycle_by_cycle_life,
    failure_probability,
    region_probabilities,
    reliability_index,
)

__all__ = [
    "Curve",
    "IndependentAmplitudes",
    "Material",
    "NormalAmplitudes",
    "cycle_by_cycle_life",
    "failure_probability",
    "region_probabilities",
    "reliability_index",
]
