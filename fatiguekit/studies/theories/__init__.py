"""The theories study: Miner's rule beside its rivals."""

from fatiguekit.studies.theories.keys import TheoriesStudy
from fatiguekit.studies.theories.outcome import TheoriesOutcome, compute
from fatiguekit.studies.theories.words import findings

__all__ = ["TheoriesOutcome", "TheoriesStudy", "compute", "findings"]
