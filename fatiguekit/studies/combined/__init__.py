"""The combined-loading study: a part under bending and tension at once."""

from fatiguekit.studies.combined.keys import CombinedStudy
from fatiguekit.studies.combined.outcome import CombinedOutcome, compute
from fatiguekit.studies.combined.words import findings

__all__ = ["CombinedOutcome", "CombinedStudy", "compute", "findings"]
