"""The one place where a load is read, converted, scaled, gated, counted and timed.

A study gives its load as `[history]`, `[spectrum]` or `[blocks]`, or as `[load]`, which stands for
any of those. Each reads to one of the three forms of `Load`. An assessment also takes `[weibull]`.
"""

from fatiguekit.studies.sections.load.blocks import BlocksSection
from fatiguekit.studies.sections.load.either import LoadSection
from fatiguekit.studies.sections.load.forms import (
    BlockLoad,
    Load,
    RecordLoad,
    SpectrumLoad,
)
from fatiguekit.studies.sections.load.history import HistorySection
from fatiguekit.studies.sections.load.spectrum import SpectrumSection
from fatiguekit.studies.sections.load.weibull import WeibullSection

__all__ = [
    "BlockLoad",
    "BlocksSection",
    "HistorySection",
    "Load",
    "LoadSection",
    "RecordLoad",
    "SpectrumLoad",
    "SpectrumSection",
    "WeibullSection",
]
