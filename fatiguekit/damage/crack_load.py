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
from fatiguekit.messages import Key
from fatiguekit.units import conversion, is_strain

_MOST_STEPS = 100
_WIDEST = 40
"""A range, in RMS stresses, so rare that no service life could meet it."""


class CrackLoad:
    """A checked load in the law's unit. `moment_above` jumps at the `steps`, its largest ranges."""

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
        is_spectrum = isinstance(load, Spectrum) and load.density.ndim == 1
        if not (is_spectrum or isinstance(load, Cycles)):
            raise InputError(
                Key("load"),
                " must be Cycles or one Spectrum. For a constant amplitude, give "
                "Cycles.from_amplitudes(amplitude, mean=mean).",
                code="wrong-type",
            )
        self.load = load = _in_unit_of_law(load, unit)
        self.method, self.exponent, self.steps = method, exponent, np.empty(0)
        self.mean, self.mixed = check.one_finite("mean", mean), mixed
        given = None if peak_stress is None else check.one_positive("peak_stress", peak_stress)
        if isinstance(load, Cycles):
            if mean:
                rule = " goes with a spectrum. Cycles have means of their own."
                raise InputError(Key("mean"), rule, code="conflicting-keys")
            highest = _highest_checked_stress(load)
            self.peak_stress = given or in_tension(highest)
            self.steps = np.unique(load.range[(load.count > 0) & (load.range > 0)])[-_MOST_STEPS:]
            _warn_if_exceeded(self.peak_stress, highest, "the highest stress of the load")
        elif given is None:
            raise InputError(
                ("A spectrum has no highest stress. Give ", Key("peak_stress")),
                ", the stress that the cracked part must withstand: the mean plus √(2 ln n) times "
                "the RMS, for n cycles.",
                code="missing-key",
            )
        else:
            self.peak_stress = given
            _warn_if_exceeded(given, mean + 3 * load.rms, "the mean plus three times the RMS")

    @cached_property
    def clocks(self) -> Clocks | None:
        """The clocks of the load's order; None if the order can have no effect."""
        if self.mixed or isinstance(self.load, Spectrum):
            return None
        ranges, count = (x[self.load.count > 0] for x in (self.load.range, self.load.count))
        return Clocks(ranges, count, self.exponent) if np.ptp(ranges) else None

    def moment_above(self, least: Array) -> Array:
        """E[ΔS^m], with ranges up to each of `least` counted as zero."""
        if isinstance(self.load, Cycles):
            ranges, above = self._sorted_moments
            return np.asarray(above[np.searchsorted(ranges, least, side="right")])
        if not least.any():
            return np.full(least.shape, self._spectral_moment(0))
        widest = _WIDEST * self.load.rms
        return np.where(least < widest, np.exp(self._log_moment(np.minimum(least, widest))), 0.0)

    @cached_property
    def _sorted_moments(self) -> tuple[Array, Array]:
        """The rising ranges, and the part of E[ΔS^m] that comes from each of them upwards."""
        load = cast(Cycles, self.load)
        order = np.argsort(load.range)
        ranges, share = load.range[order], load.count[order] / load.count.sum()
        return ranges, np.append(np.cumsum((share * ranges**self.exponent)[::-1])[::-1], 0)

    def _spectral_moment(self, cut: float) -> float:
        """E[ΔS^m] above the range `cut`: the damage per peak on a curve with N = ΔS^−m."""
        spectrum = cast(Spectrum, self.load)
        curve = SNCurve(0.5, self.exponent, endurance_limit=cut / 2)
        return float(spectral_damage_rate(spectrum, curve, self.method) / spectrum.peak_rate_hz)

    @cached_property
    def _log_moment(self) -> Callable[[Array], Array]:
        cuts = _WIDEST * cast(Spectrum, self.load).rms * np.linspace(0, 1, 60) ** 1.5
        logs = np.log([max(self._spectral_moment(cut), 1e-300) for cut in cuts])
        return cast(Callable[[Array], Array], interpolate.CubicSpline(cuts, logs))


def _in_unit_of_law(load: Cycles | Spectrum, unit: str) -> Cycles | Spectrum:
    """The load in the law's `unit`. "mPa" is refused, which `conversion` would take for MPa."""
    if not unit and is_strain(load.unit):
        message = f"The load is a strain, in {load.unit}, but Paris' law takes stresses."
        warn(DataWarning, message, " Multiply it by the modulus.", code="unit-mismatch")
    if unit and load.unit and (load.unit.strip() == "mPa") != (unit.strip() == "mPa"):
        message = f"The load is in {load.unit}, but Paris' law is in {unit}."
        raise InputError(message, " Write a megapascal as MPa.", code="unit-mismatch")
    factor = conversion(load.unit, unit, "Paris' law")
    return load if factor == 1 else load.scaled(factor)


def _highest_checked_stress(load: Cycles) -> float:
    """The highest stress of the cycles, once they are known to be sound and not all empty."""
    count, ranges = check.non_negative("count", load.count), check.non_negative("range", load.range)
    check.same_length(range=ranges, mean=check.finite("mean", load.mean), count=count)
    if not np.any((count > 0) & (ranges > 0)):
        message = "The load holds no cycles, so no crack grows. Give it some."
        raise InputError(message, code="no-cycles", key="load")
    return highest_stress(load)


def highest_stress(load: Cycles) -> float:
    return float((load.mean + load.amplitude)[load.count > 0].max())


def in_tension(peak_stress: float) -> float:
    """Return a load's peak stress, or refuse it if it is not tensile."""
    if peak_stress <= 0:
        message = "The load never reaches tension, so no crack opens. Check its mean."
        raise InputError(message, code="no-tension", key="load")
    return peak_stress


def cycles_per_second(load: Cycles | Spectrum) -> float | None:
    if isinstance(load, Spectrum):
        return float(load.peak_rate_hz)
    return load.duration_s and float(load.count.sum() / load.duration_s)


def largest_peak(spectrum: Spectrum, mean: float, cycles: float) -> float:
    """The stress that a Gaussian load crosses once, on average, in so many of its peaks (Rice)."""
    crossings = max(cycles * float(spectrum.irregularity), np.e)
    return float(mean + spectrum.rms * np.sqrt(2 * np.log(crossings)))


def warn_if_peak_is_low(peak_stress: float, spectrum: Spectrum, mean: float, cycles: float) -> None:
    """Warn if a spectrum is expected to exceed the peak stress within `cycles`."""
    largest = largest_peak(spectrum, mean, cycles)
    if peak_stress < largest - 0.05 * spectrum.rms:
        _warn_if_exceeded(peak_stress, largest, "the largest peak expected in the service")


def _warn_if_exceeded(peak_stress: float, reached: float, what: str) -> None:
    if peak_stress < reached * (1 - 1e-9):
        warn(
            RangeWarning,
            Key("peak_stress"),
            f", {peak_stress:.4g}, is below {what}, {reached:.4g}. The part will break at a "
            "smaller crack than the critical size found here, so the risk is understated.",
            code="low-peak-stress",
        )
