"""The B-life study: from a few tests to a life that few parts fall short of."""

from fatiguekit.studies.risk.keys import RiskStudy
from fatiguekit.studies.risk.outcome import RiskOutcome, compute
from fatiguekit.studies.risk.words import findings

__all__ = ["RiskOutcome", "RiskStudy", "compute", "findings"]
