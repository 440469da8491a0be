"""The `[drivers]` of a B-life study, and the `[stress]` that they make in an engineer's part."""

from collections.abc import Callable
from typing import Annotated, Literal, Self

from pydantic import Discriminator, Field, Tag, model_validator
from scipy import stats

from fatiguekit import risk
from fatiguekit.errors import DataWarning, InputError, concerning, warn
from fatiguekit.messages import Key, listing
from fatiguekit.reliability.distributions import lognormal, weibull
from fatiguekit.risk.drivers import Driver
from fatiguekit.studies.risk.material import MaterialTestsSection
from fatiguekit.studies.schema import Name, Section, Signed, Size, SizeOrZero, declare

MOST_CONDITIONS = 30
DriverNames = Annotated[list[Name], Field(max_length=100)]
Parameter = Signed | Annotated[list[Signed], Field(min_length=2, max_length=2)]
"""A number, or the range in which it is uncertain."""

_FAMILIES: dict[str, tuple[Callable[..., Driver], tuple[str, ...]]] = {
    "uniform": (risk.Uniform, ("low", "high")),
    "log-uniform": (risk.LogUniform, ("low", "high")),
    "normal": (risk.Normal, ("mean", "sd")),
    "beta": (risk.Beta, ("low", "high", "rho", "theta")),
    "load-factor": (risk.LoadFactor, ("k", "cv", "gauge")),
    "weibull": (weibull, ("mean", "cv")),
    "lognormal": (lognormal, ("mean", "cv")),
    "mixture": (risk.Mixture, ("first", "second", "weight")),
}
Family = Literal["uniform", "log-uniform", "normal", "beta", "load-factor", "weibull", "lognormal"]


class _Distribution(Section):
    """A driver's distribution. `_FAMILIES` says which parameters each family takes."""

    distribution: str
    low: Parameter | None = declare("Low", "The least value.", None)
    high: Parameter | None = declare("High", "The greatest value.", None)
    rho: Parameter | None = declare("ρ", "The place of a beta's peak, from 0 to 1.", None)
    theta: Parameter | None = declare("θ", "The sharpness of that peak; 0 is uniform.", None)
    mean: Parameter | None = declare("Mean", "For a normal, Weibull or log-normal driver.", None)
    sd: Parameter | None = declare("Standard deviation", "For a normal driver.", None)
    k: Parameter | None = declare("k", "Deviations of a design load above its mean.", None)
    cv: Parameter | None = declare("CV", "The standard deviation over the mean.", None)
    gauge: Parameter | None = declare("Gauge", "A load factor's strain-gauge factor.", None)

    @model_validator(mode="after")
    def _is_valid(self) -> Self:
        self.driver()
        return self

    def driver(self) -> Driver:
        """The distribution as the library takes it."""
        make, keys = _FAMILIES[self.distribution]
        given = {key: value for key, value in self if key != "distribution" and value is not None}
        takes = f"A {self.distribution} distribution takes "
        if set(given) != set(keys):
            code = "missing-key" if set(given) < set(keys) else "conflicting-keys"
            raise InputError(takes, listing(keys), ".", code=code)
        if make in (weibull, lognormal) and any(isinstance(v, list) for v in given.values()):
            raise InputError(takes, "numbers, not ranges.", code="wrong-type")
        return make(
            **{k: v.driver() if isinstance(v, _Distribution) else v for k, v in given.items()}
        )


class MixturePart(_Distribution):
    distribution: Family = declare("Distribution", "Its family, which cannot be a mixture.")


class UncertainDriver(_Distribution):
    distribution: Literal[Family, "mixture"] = declare("Distribution", "The driver's family.")
    first: MixturePart | None = declare("First", "One distribution of a mixture.", None)
    second: MixturePart | None = declare("Second", "The other distribution of a mixture.", None)
    weight: float | None = declare("Weight", "The probability of a mixture's first.", None)


DriverEntry = Annotated[
    Annotated[Signed, Tag("number")] | Annotated[UncertainDriver, Tag("table")],
    Discriminator(lambda given: "table" if isinstance(given, dict | Section) else "number"),
]


class StressCondition(Section):
    """A `share` of the cycles, at these multiples of the part's amplitude and mean."""

    name: Name = declare("Condition", "Any name.", "")
    share: Size = declare("Share of cycles", "Shares are divided by their sum.")
    amplitude: SizeOrZero = declare("× amplitude", "Its multiple of the amplitude.", 1.0)
    mean: Signed = declare("× mean", "Its multiple of the mean.", 1.0)


class StressSection(Section):
    """The stress in an engineer's own part, as products of drivers, and the part's usage.

    With `usage_concentration` each part has its own shares of the usage: Dirichlet about those
    given, so that a share s has the variance s (1 − s) / (concentration + 1).
    """

    amplitude: Annotated[DriverNames, Field(min_length=1)] = declare(
        "Factors of the amplitude", "The drivers whose product is the stress amplitude."
    )
    mean: DriverNames = declare("Factors of the mean", "The drivers whose product is the mean.", [])
    usage: Annotated[list[StressCondition], Field(max_length=MOST_CONDITIONS)] = declare(
        "Usage", "The conditions in which the part runs. With none, every cycle is alike.", []
    )
    usage_concentration: Annotated[float, Field(ge=0.5, le=1e9)] | None = declare(
        "Usage concentration", "Gives each part its own shares: 10 is wide, and 1000 narrow.", None
    )

    @model_validator(mode="after")
    def _has_a_usage_to_vary(self) -> Self:
        if self.usage_concentration is not None and len(self.usage) < 2:
            rule = Key("usage_concentration"), " needs two or more conditions in ", Key("usage")
            raise InputError(rule, ".", code="conflicting-keys")
        return self

    def require_drivers(self, drivers: list[str]) -> None:
        """Refuse a factor that is not one of the study's `drivers`, and a driver that is none."""
        for key in ("amplitude", "mean"):
            if unknown := [name for name in getattr(self, key) if name not in drivers]:
                fault = f" names {unknown[0]!r:.60}, which is not in ", Key("drivers"), "."
                raise InputError(Key(f"stress.{key}"), fault, code="unknown-choice")
        if unused := [name for name in drivers if name not in self.amplitude + self.mean]:
            subject = f"The driver {unused[0]!r:.60} is in neither "
            keys = listing(["stress.amplitude", "stress.mean"], "nor")
            raise InputError(subject, keys, ".", code="conflicting-keys")

    def share_drivers(self) -> dict[str, Driver]:
        """Gamma variates, which over their sum are Dirichlet. Empty if the usage is fixed."""
        if self.usage_concentration is None:
            return {}
        scale = self.usage_concentration / sum(each.share for each in self.usage)
        return {
            f"share of usage {number} {each.name}".strip(): stats.gamma(scale * each.share)
            for number, each in enumerate(self.usage, 1)
        }

    def build(self, material: MaterialTestsSection) -> risk.FactoredPart:
        """The part's model, with the strengths of its material."""
        if self.usage and abs((total := sum(each.share for each in self.usage)) - 1) > 0.005:
            warn(
                DataWarning,
                ("The shares of ", Key("stress.usage"), f" sum to {total:.4g}, and each is "),
                "divided by that. For cycles that do no damage, add a condition of zero amplitude.",
                code="shares-rescaled",
            )
        shares: list[float | str] = [*self.share_drivers()] or [c.share for c in self.usage]
        usage = [
            risk.Condition(share, each.amplitude, each.mean)
            for share, each in zip(shares, self.usage, strict=True)
        ]
        with concerning("material"):  # only its strengths can still be refused
            return risk.FactoredPart(
                amplitude=self.amplitude,
                mean=self.mean,
                usage=usage or [risk.Condition()],
                yield_strength=material.yield_strength,
                ultimate_strength=material.ultimate_strength,
            )
