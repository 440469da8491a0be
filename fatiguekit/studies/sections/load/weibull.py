"""The `[weibull]` table: the long-term distribution of stress ranges."""

from typing import Annotated

from pydantic import Field

from fatiguekit.loads.long_term import WeibullRanges
from fatiguekit.studies.schema import STRESS, Section, Size, declare, same_as
from fatiguekit.studies.sections.load.keys import LoadKeys


class WeibullSection(Section):
    """Stress ranges that follow a Weibull distribution over the long term, as waves do."""

    shape: Annotated[float, Field(ge=0.3, le=20)] = declare(
        "Weibull shape k", "About 1 for waves.", usual=(0.5, 2, 0.01)
    )
    range: Size = declare("Reference range", "A stress range, and not an amplitude.", unit=STRESS)
    once_in: Annotated[float, Field(ge=2, le=1e30)] = declare(
        "Exceeded once in", "The return period of the reference range.", unit="cycles"
    )
    rate_hz: Size = declare("Cycles a second", "About 0.16 for waves.", unit="Hz")
    scale: Size | None = same_as(LoadKeys, "scale", None)

    def ranges(self, unit: str, factor: float = 1.0) -> WeibullRanges:
        """The distribution, with every stress multiplied by `scale` and by `factor`."""
        scaled = {"range": self.range * (self.scale or 1.0) * factor}
        return WeibullRanges(**self.model_dump(exclude={"scale"}) | scaled, unit=unit)
