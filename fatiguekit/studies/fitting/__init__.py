"""The fitting study: an S-N curve from tests, or a distribution from a sample."""

from fatiguekit.studies.fitting.keys import FittingStudy
from fatiguekit.studies.fitting.outcome import FittingOutcome, compute
from fatiguekit.studies.fitting.words import findings

__all__ = ["FittingOutcome", "FittingStudy", "compute", "findings"]
