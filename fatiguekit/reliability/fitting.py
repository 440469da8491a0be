"""The public path of `life_lower_bound`, which is defined in `life_data`."""

from fatiguekit.reliability.life_data.fitting import life_lower_bound

__all__ = ["life_lower_bound"]
