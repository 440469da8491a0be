"""ln D against ln b: the Miner sum when every stress is multiplied by b.

It is a cubic on each of some hundred cells. A cell ends wherever a cycle that matters passes a knee
or the endurance limit, so no jump or kink is smoothed over.
"""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from fatiguekit.check import Array, Values
from fatiguekit.damage.exposure import Exposure
from fatiguekit.material.curve import SNCurve
from fatiguekit.material.mean_stress import Correction
from fatiguekit.numerics.quadrature import gauss_legendre

NO_DAMAGE = -600.0
"""Stands for the logarithm of a damage of zero."""
_OUTER = 4 * 1.05 ** np.arange(1, 56)
_GRID = np.concatenate([-_OUTER[::-1], np.linspace(-4, 4, 201), _OUTER])
_NODES = gauss_legendre(4)[0]
_CUBIC_FIT = np.linalg.inv(np.vander(_NODES))
_GRADED_OFFSETS = 0.08 * 0.6 ** np.arange(36)
"""The distances of the edges from a point at which ln D has no bound."""


class Profile:
    """ln D as a function of ln b. `breaks` are the values of ln b at which it is not smooth."""

    slope = 0.0
    """The slope if the profile is a straight line, and otherwise zero."""

    def __init__(self, damage: Callable[[Array], Array], breaks: Array) -> None:
        self.breaks = np.unique(breaks[np.abs(breaks) < _GRID[-1]].round(13))
        self.edges = np.union1d(_GRID.round(13), self.breaks)
        self._middle, self._half = (self.edges[1:] + self.edges[:-1]) / 2, np.diff(self.edges) / 2
        u = self._middle[:, None] + self._half[:, None] * _NODES
        with np.errstate(divide="ignore"):
            g = np.log(np.maximum(damage(np.exp(u.ravel())), 0)).reshape(u.shape)
        g = np.clip(g, NO_DAMAGE, -NO_DAMAGE)
        # A cubic would swing wildly in a cell that reaches the clip from afar.
        is_clipped = (np.abs(g).max(axis=1) == -NO_DAMAGE) & (np.ptp(g, axis=1) > 100)
        g[is_clipped] = g[is_clipped, -1:]
        self._cubics = _CUBIC_FIT @ g.T

    @classmethod
    def of(cls, exposure: Exposure, curve: SNCurve, correction: Correction) -> "Profile":
        damage = exposure.damage_against_scale(curve, correction)
        in_proportion = correction is None or correction.strength is None
        rows = (exposure.corrected(correction) if in_proportion else exposure).rows
        breaks = _knee_crossings(rows, curve, None if in_proportion else correction, damage)
        if np.isfinite(end := exposure.breaking_scale(correction)):
            breaks = np.append(breaks, np.log(end) - np.append(_GRADED_OFFSETS, 0))
        profile = cls(damage, breaks)
        is_straight = not curve.knees and not curve.endurance_limit
        means = (term.mean for term in exposure.terms)
        if is_straight and (in_proportion or not any([*rows[1], *means])):
            profile.slope = curve.exponent
        return profile

    @classmethod
    def above_limit(
        cls, exposure: Exposure, limit: float, power: float, log_life: float
    ) -> "Profile":
        """The profile of D / b^power, on the curve ln N = log_life − power · ln(S − limit)."""
        amplitude, _, count = exposure.tabulated().merged(power, None).rows

        def damage(scale: Array) -> Array:
            with np.errstate(divide="ignore", over="ignore"):
                logs = np.log(np.maximum(amplitude - limit / scale[:, None], 0))
                return np.asarray(np.exp(power * logs - log_life) @ count)

        onsets = np.log(limit / np.unique(amplitude)[::-1][: 8 if not exposure.terms else 0])
        graded = [onset + _GRADED_OFFSETS[:: 3 if i else 1] for i, onset in enumerate(onsets)]
        return cls(damage, np.concatenate([onsets, *graded]))

    def __call__(self, u: Values) -> Array:
        u = np.clip(u, self.edges[0], self.edges[-1])
        cell = np.maximum(np.searchsorted(self.edges, u) - 1, 0)
        t, (a, b, c, d) = (u - self._middle[cell]) / self._half[cell], self._cubics[:, cell]
        return np.asarray(((a * t + b) * t + c) * t + d)

    def inverse(self, g: Values) -> Array:
        """The least ln b with this ln D."""
        return np.asarray(np.interp(g, *self._samples))

    def steepest(self, low: float, high: float) -> float:
        """The greatest slope while ln D lies between two values, jumps aside."""
        level, slope = self._cubics[3], self._cubics[2] / self._half
        inside = (level > low - 1) & (level < high + 1) & (self._half > 2e-3)
        return float(np.clip(slope[inside].max(initial=1), 1, 100))

    @cached_property
    def _samples(self) -> tuple[Array, Array]:
        """A fine table of ln D, made to rise, and of its ln b."""
        t = np.linspace(-1, 1, 48)
        u = (self._middle[:, None] + self._half[:, None] * t).ravel()
        return np.maximum.accumulate((np.vander(t, 4) @ self._cubics).T.ravel()), u


def _knee_crossings(
    rows: Array, curve: SNCurve, correction: Correction, damage: Callable[[Array], Array]
) -> Array:
    """ln b at which each cycle with a fair share of the damage reaches a knee or the limit."""
    levels = np.array([part.low for part in curve.segments() if part.low][-4:])
    if not levels.size or not rows.size:
        return np.empty(0)
    weight = np.log(rows[2]) + curve.exponent * np.log(rows[0])
    chosen = np.union1d(np.argsort(weight)[-100:], np.argsort(rows[0])[-50:])
    amplitude, mean, count = rows[:, chosen, None]
    share = amplitude / levels
    if correction is not None and correction.strength is not None:
        counted_mean = mean if correction.compressive_credit else np.maximum(mean, 0)
        ratio = counted_mean / correction.strength
        squared = correction.method == "gerber"
        share = share / 2 + np.hypot(share / 2, ratio) if squared else share + ratio
    own = (count * curve.damage_per_cycle(levels * (1 + 1e-9)))[share > 0]
    least = np.broadcast_to(np.where(levels == curve.endurance_limit, 3e-4, 0.02), share.shape)
    scale = 1 / share[share > 0]
    return np.asarray(np.log(scale[own > least[share > 0] * damage(scale * (1 + 1e-9))]))
