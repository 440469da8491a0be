"""The inspection study: how often to look for cracks."""

from fatiguekit.studies.inspection.keys import InspectionStudy
from fatiguekit.studies.inspection.outcome import InspectionOutcome, compute
from fatiguekit.studies.inspection.words import findings

__all__ = ["InspectionOutcome", "InspectionStudy", "compute", "findings"]
