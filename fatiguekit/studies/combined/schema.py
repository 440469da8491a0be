"""The keys of a combined-loading study."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator
from scipy import stats

from fatiguekit.errors import InputError
from fatiguekit.messages import Key, listing
from fatiguekit.reliability.combined import Curve, IndependentAmplitudes, NormalAmplitudes
from fatiguekit.reliability.combined.amplitudes import Amplitudes
from fatiguekit.reliability.combined.material import EXPONENT_RANGE
from fatiguekit.reliability.distributions import FAMILIES
from fatiguekit.studies.schema import STRESS, Section, Study, Unit, declare

Stress = Annotated[float, Field(ge=1e-9, le=1e12)]
Amplitude = Annotated[float, Field(ge=0, le=1e12)]
Cycles = Annotated[float, Field(ge=1, le=1e15)]
_MAX_STRESS_RATIO = 100
"""Means and deviations may be this many fatigue limits. More suggests a wrong unit."""


class AmplitudeAndCurve(Section):
    """One of the two loads: its amplitude, and the material's curve under it alone."""

    distribution: Literal["normal", "weibull", "lognormal"] = declare(
        "Distribution",
        "The amplitude's distribution, with the given mean and standard deviation.",
        "normal",
        choices={"lognormal": "Log-normal"},
    )
    mean: Amplitude = declare("Mean", "The average amplitude.", unit=STRESS, usual=(0, 300, 1))
    deviation: Amplitude = declare(
        "Standard deviation", "The scatter of the amplitude.", unit=STRESS, usual=(0, 50, 0.5)
    )
    fatigue_limit: Stress = declare(
        "Fatigue limit", "Under this load alone, a lower amplitude does no damage.", unit=STRESS
    )
    top: Stress = declare(
        "Upper stress limit", "The highest amplitude for which the S-N line holds.", unit=STRESS
    )
    exponent: Annotated[float, Field(ge=EXPONENT_RANGE[0], le=EXPONENT_RANGE[1])] = declare(
        "S-N exponent", "Life falls by this power of stress.", usual=(3, 20, 0.1)
    )
    cycles_at_limit: Cycles = declare(
        "Cycles at the limit", "The life at the knee.", usual=(1e5, 1e8, 0.05), log=True
    )

    @model_validator(mode="after")
    def _fits_together(self) -> Self:
        self.curve()
        if max(self.mean, self.deviation, self.top) > _MAX_STRESS_RATIO * self.fatigue_limit:
            stresses = listing(["mean", "deviation", "top"])
            rule = f" must be at most {_MAX_STRESS_RATIO} times ", Key("fatigue_limit")
            raise InputError(stresses, rule, ". Give all of them in one unit.", code="out-of-range")
        if self.distribution != "normal" and not 1e-4 * self.mean < self.deviation <= 3 * self.mean:
            rule = " must be above 0.0001 and at most 3 times ", Key("mean")
            family = f", for a {self.distribution} distribution."
            raise InputError(Key("deviation"), rule, family, code="out-of-range")
        return self

    def curve(self) -> Curve:
        return Curve(**self.model_dump(exclude={"distribution", "mean", "deviation"}))

    def frozen(self) -> Any:
        """The amplitude's distribution, as a frozen `scipy.stats` object."""
        if self.distribution == "normal":
            return stats.norm(self.mean, self.deviation)
        return FAMILIES[self.distribution](mean=self.mean, cv=self.deviation / self.mean)


class CombinedStudy(Study):
    kind: Literal["combined-loading"] = "combined-loading"
    unit: Unit = declare("Unit of stress", "Names the unit of every stress. Nothing is converted.")
    life: Cycles = declare(
        "Required life",
        "The life that the part must reach.",
        unit="cycles",
        usual=(1e4, 1e9, 0.05),
        log=True,
    )
    correlation: Annotated[float, Field(ge=-1, le=1)] = declare(
        "Correlation",
        "At 1 the two amplitudes rise together; at −1 one falls as the other rises.",
        0.0,
        usual=(-1, 1, 0.05),
    )
    spare_safe_region: bool = declare(
        "Infinite life in the safe region",
        "Parts below the combined fatigue limit never fail.",
        False,
    )
    summed_stress: bool = declare(
        "Sum the stresses",
        "If off, the two damages are added as in Kolenda (1992), which can be very unconservative.",
        False,
    )
    bending: AmplitudeAndCurve = declare("Bending", "Its amplitude and its S-N curve.")
    tension: AmplitudeAndCurve = declare("Tension", "Its amplitude and its S-N curve.")

    def amplitudes(self) -> Amplitudes:
        b, t = self.bending, self.tension
        if b.distribution == t.distribution == "normal":
            return NormalAmplitudes(
                means=(b.mean, t.mean),
                deviations=(b.deviation, t.deviation),
                correlation=self.correlation,
            )
        unless = ", unless both amplitudes are normal."
        if self.correlation:
            raise InputError(Key("correlation"), " must be 0", unless, code="conflicting-keys")
        if not (b.deviation and t.deviation):
            key = Key("tension.deviation" if b.deviation else "bending.deviation")
            raise InputError(key, " must be above zero", unless, code="out-of-range")
        return IndependentAmplitudes(bending=b.frozen(), tension=t.frozen())
