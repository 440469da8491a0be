"""The explorer's study: how far the Weibull and log-normal answers part."""

from fatiguekit.studies.explorer.keys import ExplorerStudy
from fatiguekit.studies.explorer.outcome import ExplorerOutcome, compute
from fatiguekit.studies.explorer.words import findings

__all__ = ["ExplorerOutcome", "ExplorerStudy", "compute", "findings"]
