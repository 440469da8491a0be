"""What Paris' law needs to know of a load: its highest stress, and the mean of ΔS^b."""

import numpy as np
from scipy import interpolate

from fatiguekit import _checks as check
from fatiguekit._checks import Array
from fatiguekit.damage.spectral import spectral_damage_rate
from fatiguekit.errors import InputError, RangeWarning, warn
from fatiguekit.loads.cycles import Cycles
from fatiguekit.loads.spectrum import Spectrum
from fatiguekit.material.curve import SNCurve

_MOST_STEPS = 100


class CrackLoad:
    """`steps` are the largest ranges, at which `moment_above` jumps."""

    def __init__(
        self, load: Cycles | Spectrum, exponent: float, peak_stress: float | None, method: str
    ) -> None:
        self.method = method
        self.load, self.exponent, self.steps = load, exponent, np.empty(0)
        given = None if peak_stress is None else check.one_positive("peak_stress", peak_stress)
        if isinstance(load, Cycles):
            self.peak_stress = self._of_cycles(load, given)
        elif not isinstance(load, Spectrum) or load.density.ndim != 1:
            raise InputError(
                "load must be Cycles or one Spectrum. For a constant amplitude, give "
                "Cycles.from_amplitudes(amplitude, mean=mean)."
            )
        elif given is None:
            raise InputError(
                "A spectrum has no highest stress. Give peak_stress, the stress that the cracked "
                "part must withstand, such as the mean plus five times the RMS."
            )
        else:
            self.peak_stress = given
            _warn_if_exceeded(given, 3 * load.rms, "three times the RMS stress")

    def _of_cycles(self, load: Cycles, given: float | None) -> float:
        count, ranges = check.non_negative("count", load.count), load.range
        check.same_length(range=check.non_negative("range", ranges), mean=load.mean, count=count)
        applied = (count > 0) & (ranges > 0)
        if not applied.any():
            raise InputError("The load holds no cycles, so no crack grows. Give it some.")
        highest = float((check.finite("mean", load.mean) + load.amplitude)[applied].max())
        if given is None and highest <= 0:
            raise InputError("The load never reaches tension, so no crack opens. Check its mean.")
        self.steps = np.unique(ranges[applied])[-_MOST_STEPS:]
        _warn_if_exceeded(given or highest, highest, "the highest stress of the load")
        return given or highest

    def moment_above(self, least: Array) -> Array:
        """E[ΔS^b], with ranges up to each of `least` counted as zero."""
        if isinstance(self.load, Spectrum):
            return self._spectral_moment(self.load, least)
        order = np.argsort(self.load.range)
        ranges, share = self.load.range[order], self.load.count[order] / self.load.count.sum()
        above = np.append(np.cumsum((share * ranges**self.exponent)[::-1])[::-1], 0)
        return np.asarray(above[np.searchsorted(ranges, least, side="right")])

    def _spectral_moment(self, spectrum: Spectrum, least: Array) -> Array:
        def moment(cut: float) -> float:
            curve = SNCurve(0.5, self.exponent, endurance_limit=cut / 2)
            return float(spectral_damage_rate(spectrum, curve, self.method) / spectrum.peak_rate_hz)

        if not least.any():
            return np.full(least.shape, moment(0))
        # A range of 40 times the RMS stress has a probability that no service life could meet.
        cuts = 40 * spectrum.rms * np.linspace(0, 1, 60) ** 1.5
        logs = interpolate.CubicSpline(cuts, np.log([max(moment(cut), 1e-300) for cut in cuts]))
        return np.where(least < cuts[-1], np.exp(logs(np.minimum(least, cuts[-1]))), 0.0)


def _warn_if_exceeded(peak_stress: float, reached: float, what: str) -> None:
    if peak_stress < reached * (1 - 1e-9):
        warn(
            RangeWarning,
            f"peak_stress, {peak_stress:.4g}, is below {what}, {reached:.4g}. The part will break "
            "at a smaller crack than the critical size found here.",
        )
