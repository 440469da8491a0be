"""A released path to a name that is now in `life_data`."""

from fatiguekit.reliability.life_data.fitting import life_lower_bound

__all__ = ["life_lower_bound"]
