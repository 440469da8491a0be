"""Retirement lives of a fleet's part under a spectrum of usage.

Source: Benton (2009). Each part draws one endurance limit from the fleet's distribution, and each
cycle draws its load anew. Lives are in hours.
"""

from fatiguekit.reliability.retirement.lives import (
    allocated_life,
    damage_per_cycle,
    failure_probability,
    retirement_life,
)
from fatiguekit.reliability.retirement.part import Part
from fatiguekit.reliability.retirement.partial_moments import a_function, b_function
from fatiguekit.reliability.retirement.remaining import remaining_life
from fatiguekit.reliability.retirement.usage import Fleet, NormalLoad, Usage, WeibullLoad
from fatiguekit.reliability.retirement.varying import varying_fleet

__all__ = [
    "Fleet",
    "NormalLoad",
    "Part",
    "Usage",
    "WeibullLoad",
    "a_function",
    "allocated_life",
    "b_function",
    "damage_per_cycle",
    "failure_probability",
    "remaining_life",
    "retirement_life",
    "varying_fleet",
]
