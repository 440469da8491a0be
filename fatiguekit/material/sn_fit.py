"""What a fit to S-N tests gives, whichever model made it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fatiguekit import check
from fatiguekit.check import Array, Distribution, Values
from fatiguekit.display import FAMILY_NAME, Plottable, Row, amount, parameter_columns
from fatiguekit.errors import InputError
from fatiguekit.loads.series import converted
from fatiguekit.material.curve import SNCurve
from fatiguekit.material.sn_tests import SNTests


@dataclass(frozen=True, eq=False, kw_only=True)
class SNFit(Plottable):
    """A fitted S-N relation. `curve` is the median: half the specimens fail before it."""

    curve: SNCurve
    scatter: float
    """The standard deviation of ln N at one stress (and, with a fatigue limit, at one limit)."""
    parameters: dict[str, float]
    log_likelihood: float
    """The log-likelihood of the logarithms of the lives."""
    distribution: str
    model: str
    confidence: float
    tests: SNTests = field(repr=False)

    def life(self, amplitude: ArrayLike, probability: ArrayLike = 0.5) -> Values:
        """The cycles by which a share `probability` of the specimens has failed.

        Args:
            amplitude: of stress, in the tests' unit.
            probability: the share that has failed, no unit.

        >>> import fatiguekit as fk
        >>> tests = fk.SNTests([200] * 6 + [100] * 6, [8e4, 1.25e5] * 3 + [2.56e6, 4e6] * 3)
        >>> round(fk.fit_sn(tests).life(200), -2)
        100000.0
        """
        stress, share = self._checked(amplitude, probability)
        with np.errstate(over="ignore"):
            life = np.exp(self._log_life(stress.ravel(), share.ravel()))
        return check.plain(life.reshape(stress.shape))

    def life_bounds(
        self, amplitude: ArrayLike, probability: ArrayLike = 0.5
    ) -> tuple[Values, Values]:
        """Two-sided bounds on `life`, at the fit's `confidence`.

        Args:
            amplitude: of stress, in the tests' unit. The bounds are in cycles.
            probability: the share that has failed, no unit.

        >>> import fatiguekit as fk
        >>> tests = fk.SNTests([200] * 6 + [100] * 6, [8e4, 1.25e5] * 3 + [2.56e6, 4e6] * 3)
        >>> [f"{end:.1e}" for end in fk.fit_sn(tests).life_bounds(200)]
        ['8.0e+04', '1.2e+05']
        """
        stress, share = self._checked(amplitude, probability)
        with np.errstate(over="ignore"):
            low, high = np.exp(self._log_bounds(stress.ravel(), share.ravel()))
        return check.plain(low.reshape(stress.shape)), check.plain(high.reshape(stress.shape))

    def curve_at(self, probability: float) -> SNCurve:
        """The P-S-N curve, before which a share `probability` of the specimens fails.

        Args:
            probability: the share that has failed, no unit.

        >>> import fatiguekit as fk
        >>> tests = fk.SNTests([200] * 6 + [100] * 6, [8e4, 1.25e5] * 3 + [2.56e6, 4e6] * 3)
        >>> round(fk.fit_sn(tests).curve_at(0.1).life(200), -3)
        75000.0
        """
        raise NotImplementedError

    def parameter_bounds(self) -> dict[str, tuple[float, float]]:
        """Two-sided bounds at the fit's `confidence`, by the names of `parameters`.

        >>> import fatiguekit as fk
        >>> tests = fk.SNTests([200] * 6 + [100] * 6, [8e4, 1.25e5] * 3 + [2.56e6, 4e6] * 3)
        >>> [round(end, 1) for end in fk.fit_sn(tests).parameter_bounds()["exponent"]]
        [4.5, 5.5]
        """
        raise NotImplementedError

    def critical_damage(self) -> Distribution:
        """The scatter of the tests as a critical damage: a life over the median life.

        Use it *in place of* a critical damage from variable-amplitude tests. Those Miner sums
        hold the same specimen-to-specimen scatter already, so using both counts it twice.

        >>> import fatiguekit as fk
        >>> tests = fk.SNTests([200] * 6 + [100] * 6, [8e4, 1.25e5] * 3 + [2.56e6, 4e6] * 3)
        >>> round(float(fk.fit_sn(tests).critical_damage().median()), 6)
        1.0
        """
        raise InputError(
            "With a random fatigue limit the scatter changes with stress, so it is no single "
            "critical damage. Use the straight line, or a P-S-N curve of this fit.",
            code="conflicting-keys",
        )

    def plot(self, probability: float = 0.01, *, label: str = "") -> Any:
        """The tests, the median curve, and a P-S-N curve with its bounds, as a HoloViews object.

        Args:
            probability: the share that has failed on the P-S-N curve, no unit.
            label: tells it from others in an overlay, where it then takes the next colour.

        >>> import fatiguekit as fk
        >>> tests = fk.SNTests([200] * 6 + [100] * 6, [8e4, 1.25e5] * 3 + [2.56e6, 4e6] * 3)
        >>> fk.fit_sn(tests).plot(0.05).get(1).label
        '5 % failed (log-normal)'
        """
        return self._plot(label, probability)

    def _title(self) -> str:
        return "S-N fit"

    def _rows(self) -> Iterator[Row]:
        unit = self.tests.unit or "(no unit stated)"
        if self.model == "line":
            yield "S-N exponent β", amount(self.curve.exponent)
        else:
            limit = np.exp(self.parameters["log_limit_mean"])
            yield "Median fatigue limit, as an amplitude", amount(limit, unit)
        yield "Median amplitude for 2e6 cycles", amount(self.curve.strength(2e6), unit)
        yield "Standard deviation of log10 N", amount(self.scatter / np.log(10))
        out = int(self.tests.runout.sum())
        yield "Failures and run-outs", f"{self.tests.runout.size - out:,} and {out:,}"
        model = "straight line" if self.model == "line" else "random fatigue limit"
        yield "Model", f"{model}, {FAMILY_NAME[self.distribution]} scatter"

    def _columns(self) -> dict[str, Any]:
        return parameter_columns(self.parameters, self.parameter_bounds(), self.confidence)

    def _log_life(self, stress: Array, probability: Array) -> Array:
        raise NotImplementedError

    def _log_bounds(self, stress: Array, probability: Array) -> Array:
        raise NotImplementedError

    def _checked(self, amplitude: ArrayLike, probability: ArrayLike) -> tuple[Array, ...]:
        """The arguments in one shape, with the amplitudes in the tests' unit."""
        stress = check.positive("amplitude", converted(amplitude, self.tests.unit))
        share = check.probability("probability", probability)
        return check.broadcast(amplitude=stress, probability=share)
