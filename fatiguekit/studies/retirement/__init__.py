"""The retirement study: the life of a fleet's part under a spectrum of usage."""

from fatiguekit.studies.retirement.keys import RetirementStudy
from fatiguekit.studies.retirement.outcome import RetirementOutcome, compute
from fatiguekit.studies.retirement.words import findings

__all__ = ["RetirementOutcome", "RetirementStudy", "compute", "findings"]
