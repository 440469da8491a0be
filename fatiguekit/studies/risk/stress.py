"""The `[stress]` table of a B-life study: an engineer's own part."""

from typing import Annotated, Self

from pydantic import Field, model_validator
from scipy import stats

from fatiguekit import risk
from fatiguekit.errors import DataWarning, warn
from fatiguekit.risk.drivers import Driver
from fatiguekit.studies.risk.material import MaterialSection
from fatiguekit.studies.schema import Name, Section, Signed, Size, SizeOrZero

MOST_CONDITIONS = 30
Factors = Annotated[list[Name], Field(max_length=100)]


class ConditionSection(Section):
    """A `share` of the cycles, at these multiples of the part's amplitude and mean."""

    name: Name = ""
    share: Size
    amplitude: SizeOrZero = 1.0
    mean: Signed = 1.0


class StressSection(Section):
    """`amplitude` and `mean` name the drivers whose product each is.

    With `usage_concentration` each part has its own shares of the usage: Dirichlet about those
    given, so that a share s has the variance s (1 − s) / (concentration + 1).
    """

    amplitude: Annotated[Factors, Field(min_length=1)]
    mean: Factors = Field(default_factory=list)
    usage: Annotated[list[ConditionSection], Field(max_length=MOST_CONDITIONS)] = Field(
        default_factory=list
    )
    usage_concentration: Annotated[float, Field(ge=0.5, le=1e9)] | None = None

    @model_validator(mode="after")
    def _has_a_usage_to_vary(self) -> Self:
        if self.usage_concentration is not None and len(self.usage) < 2:
            raise ValueError("usage_concentration needs two or more conditions in usage.")
        return self

    def share_drivers(self) -> dict[str, Driver]:
        """Gamma variates, which over their sum are Dirichlet. None if the usage is fixed."""
        if self.usage_concentration is None:
            return {}
        scale = self.usage_concentration / sum(each.share for each in self.usage)
        return {
            f"share of usage {number} {each.name}".strip(): stats.gamma(scale * each.share)
            for number, each in enumerate(self.usage, 1)
        }

    def build(self, material: MaterialSection) -> risk.FactoredPart:
        if self.usage and abs((total := sum(each.share for each in self.usage)) - 1) > 0.005:
            warn(
                DataWarning,
                f"The shares of stress.usage sum to {total:.4g}, and each is divided by that. For "
                "cycles that do no damage, add a condition with an amplitude of zero.",
            )
        shares: list[float | str] = [*self.share_drivers()] or [c.share for c in self.usage]
        usage = [
            risk.Condition(share, each.amplitude, each.mean)
            for share, each in zip(shares, self.usage, strict=True)
        ]
        return risk.FactoredPart(
            amplitude=self.amplitude,
            mean=self.mean,
            usage=usage or [risk.Condition()],
            yield_strength=material.yield_strength,
            ultimate_strength=material.ultimate_strength,
        )
