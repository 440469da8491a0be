"""The probability of fracture under scheduled inspection, where a part found cracked is renewed.

This is the first recommendation of Lukens (1983, chapter VII). Times are in cycles. The
probabilities come from quadrature and the renewal equation, with no sampling.
"""

from fatiguekit.reliability.inspection.cracked_part import CrackedPart
from fatiguekit.reliability.inspection.planning import (
    detection_curve,
    inspection_risk,
    longest_interval,
)
from fatiguekit.reliability.inspection.service import InspectionRisk

__all__ = [
    "CrackedPart",
    "InspectionRisk",
    "detection_curve",
    "inspection_risk",
    "longest_interval",
]
