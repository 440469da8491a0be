"""The assessment: load → damage → probability of failure, on the user's own data."""

from fatiguekit.studies.assessment.study import AssessmentStudy

__all__ = ["AssessmentStudy"]
