"""What Paris' law needs to know of a load: its highest stress, the mean of ΔS^m, and its order."""

from collections.abc import Callable
from functools import cached_property
from typing import cast

import numpy as np
from scipy import interpolate

from fatiguekit import check
from fatiguekit.check import Array
from fatiguekit.damage.crack_order import Clocks
from fatiguekit.damage.spectral import spectral_damage_rate
from fatiguekit.errors import DataWarning, InputError, RangeWarning, warn
from fatiguekit.loads.cycles import Cycles
from fatiguekit.loads.spectrum import Spectrum
from fatiguekit.material.curve import SNCurve
from fatiguekit.units import is_strain, stress_factor

_MOST_STEPS = 100
_WIDEST = 40
"""In RMS stresses: a range whose probability no service life could meet."""


class CrackLoad:
    """`steps` are the largest ranges, at which `moment_above` jumps."""

    def __init__(
        self,
        load: Cycles | Spectrum,
        exponent: float,
        unit: str,
        peak_stress: float | None,
        method: str,
        *,
        mean: float,
        mixed: bool,
    ) -> None:
        if not (
            isinstance(load, Cycles) or (isinstance(load, Spectrum) and load.density.ndim == 1)
        ):
            raise InputError(
                "load must be Cycles or one Spectrum. For a constant amplitude, give "
                "Cycles.from_amplitudes(amplitude, mean=mean)."
            )
        self.load = load = _converted(load, unit)
        self.method, self.exponent, self.steps = method, exponent, np.empty(0)
        self.mean, self.mixed = check.one_finite("mean", mean), mixed
        given = None if peak_stress is None else check.one_positive("peak_stress", peak_stress)
        if isinstance(load, Cycles):
            if mean:
                raise InputError("mean goes with a spectrum. Cycles have means of their own.")
            self.peak_stress = self._of_cycles(load, given)
        elif given is None:
            raise InputError(
                "A spectrum has no highest stress. Give peak_stress, the stress that the cracked "
                "part must withstand: the mean plus √(2 ln n) times the RMS, for n cycles."
            )
        else:
            self.peak_stress = given
            warn_if_exceeded(given, mean + 3 * load.rms, "the mean plus three times the RMS")

    def _of_cycles(self, load: Cycles, given: float | None) -> float:
        count, ranges = check.non_negative("count", load.count), load.range
        check.same_length(range=check.non_negative("range", ranges), mean=load.mean, count=count)
        applied = (count > 0) & (ranges > 0)
        if not applied.any():
            raise InputError("The load holds no cycles, so no crack grows. Give it some.")
        highest = float((check.finite("mean", load.mean) + load.amplitude)[count > 0].max())
        if given is None and highest <= 0:
            raise InputError("The load never reaches tension, so no crack opens. Check its mean.")
        self.steps = np.unique(ranges[applied])[-_MOST_STEPS:]
        warn_if_exceeded(given or highest, highest, "the highest stress of the load")
        return given or highest

    @cached_property
    def clocks(self) -> Clocks | None:
        """None if the order can have no effect."""
        if self.mixed or isinstance(self.load, Spectrum):
            return None
        ranges, count = (x[self.load.count > 0] for x in (self.load.range, self.load.count))
        return Clocks(ranges, count, self.exponent) if np.ptp(ranges) else None

    def judge_peak(self, cycles: float) -> None:
        """Warn if a spectrum is expected to exceed the peak stress within `cycles`."""
        if isinstance(self.load, Spectrum):
            warn_if_below_largest_peak(self.peak_stress, self.load, self.mean, cycles)

    def moment_above(self, least: Array) -> Array:
        """E[ΔS^m], with ranges up to each of `least` counted as zero."""
        if isinstance(self.load, Cycles):
            ranges, above = self._sorted
            return np.asarray(above[np.searchsorted(ranges, least, side="right")])
        if not least.any():
            return np.full(least.shape, self._spectral_moment(0))
        widest = _WIDEST * self.load.rms
        return np.where(least < widest, np.exp(self._log_moment(np.minimum(least, widest))), 0.0)

    @cached_property
    def _sorted(self) -> tuple[Array, Array]:
        load = cast(Cycles, self.load)
        order = np.argsort(load.range)
        ranges, share = load.range[order], load.count[order] / load.count.sum()
        return ranges, np.append(np.cumsum((share * ranges**self.exponent)[::-1])[::-1], 0)

    def _spectral_moment(self, cut: float) -> float:
        spectrum = cast(Spectrum, self.load)
        curve = SNCurve(0.5, self.exponent, endurance_limit=cut / 2)
        return float(spectral_damage_rate(spectrum, curve, self.method) / spectrum.peak_rate_hz)

    @cached_property
    def _log_moment(self) -> Callable[[Array], Array]:
        cuts = _WIDEST * cast(Spectrum, self.load).rms * np.linspace(0, 1, 60) ** 1.5
        logs = np.log([max(self._spectral_moment(cut), 1e-300) for cut in cuts])
        return cast(Callable[[Array], Array], interpolate.CubicSpline(cuts, logs))


def _converted(load: Cycles | Spectrum, unit: str) -> Cycles | Spectrum:
    if not unit and is_strain(load.unit):
        message = f"The load is a strain, in {load.unit}, but Paris' law takes stresses."
        warn(DataWarning, f"{message} Multiply it by the modulus.")
    if not unit or load.unit in ("", unit):
        return load
    if (factor := stress_factor(load.unit, unit)) is None:
        raise InputError(f"The load is in {load.unit}, but the law takes stresses in {unit}.")
    return load.scaled(factor)


def cycles_per_second(load: Cycles | Spectrum) -> float | None:
    if isinstance(load, Spectrum):
        return float(load.peak_rate_hz)
    return load.duration_s and float(load.count.sum() / load.duration_s)


def largest_peak(spectrum: Spectrum, mean: float, cycles: float) -> float:
    """The stress that a Gaussian load crosses once, on average, in so many of its peaks (Rice)."""
    crossings = max(cycles * float(spectrum.irregularity), np.e)
    return float(mean + spectrum.rms * np.sqrt(2 * np.log(crossings)))


def warn_if_below_largest_peak(
    peak_stress: float, spectrum: Spectrum, mean: float, cycles: float
) -> None:
    largest = largest_peak(spectrum, mean, cycles)
    if peak_stress < largest - 0.05 * spectrum.rms:
        warn_if_exceeded(peak_stress, largest, "the largest peak expected in the service")


def warn_if_exceeded(peak_stress: float, reached: float, what: str) -> None:
    if peak_stress < reached * (1 - 1e-9):
        warn(
            RangeWarning,
            f"peak_stress, {peak_stress:.4g}, is below {what}, {reached:.4g}. The part will break "
            "at a smaller crack than the critical size found here, so the risk is understated.",
        )
