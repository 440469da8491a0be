"""The `[weibull]` table: the long-term distribution of stress ranges."""

from typing import Annotated

from pydantic import Field

from fatiguekit.loads.long_term import WeibullRanges
from fatiguekit.studies.context import Context
from fatiguekit.studies.schema import Section, Size
from fatiguekit.studies.sections.load.forms import LongTermLoad


class WeibullSection(Section):
    shape: Annotated[float, Field(ge=0.3, le=20)]
    range: Size
    """Exceeded once in `once_in` cycles."""
    once_in: Annotated[float, Field(ge=2, le=1e30)]
    rate_hz: Size
    scale: Size | None = None

    def read(self, context: Context, unit: str) -> LongTermLoad:
        ranges = WeibullRanges(**self.model_dump(exclude={"scale"}), unit=unit)
        return LongTermLoad(ranges=ranges, unit=unit).scaled(self.scale or 1.0)
