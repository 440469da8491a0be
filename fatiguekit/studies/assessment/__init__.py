"""The assessment: load → damage → probability of failure, on the user's own data."""

from fatiguekit.studies.assessment.keys import AssessmentStudy
from fatiguekit.studies.assessment.outcome import AssessmentOutcome, compute
from fatiguekit.studies.assessment.words import findings

__all__ = ["AssessmentOutcome", "AssessmentStudy", "compute", "findings"]
