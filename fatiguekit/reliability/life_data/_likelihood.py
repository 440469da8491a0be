"""The likelihood of a sample under ln(life) = μ + σ ε, and the confidence bounds that it gives.

The likelihood is integrated with the weight dμ dσ/σ. For a family of location and scale this is
the conditional method, and each bound is exact if the sample is complete or was stopped at a set
number of failures. Where run-outs outlast every failure, neither these nor likelihood-ratio bounds
are exact, and each side takes the wider of the two. A large sample takes the latter alone.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
from numpy.typing import NDArray
from scipy import integrate, interpolate, optimize

from fatiguekit.cancelling import stop_if_cancelled
from fatiguekit.check import Array, Values
from fatiguekit.numerics.regression import Grouping, Regression, regress
from fatiguekit.reliability.life_data.sample import Sample

_NARROW = 1e-7
"""An interval narrower than this share of its end is an exact life."""
_MOST_FAILURES, _MOST_ROWS = 500, 1000
_DEPTH = 18.0
"""The grid reaches to where the weighted likelihood has fallen by this in its logarithm."""
_SIGMA_STEPS, _LOCATION_STEPS = 97, 65
_Method = Callable[[float], Values]


@dataclass(frozen=True)
class LifeData:
    """The different rows of a `Sample`, in order, with the `count` of specimens in each."""

    values: Array
    last_intact: Array
    runout: NDArray[np.bool_]
    count: Array

    @classmethod
    def of(cls, sample: Sample) -> "LifeData":
        narrow = sample.last_intact > sample.values * (1 - _NARROW)
        intact = np.where(narrow, sample.values, sample.last_intact)
        columns = np.array([sample.runout, intact, sample.values])
        columns = columns[:, np.lexsort(columns)]
        starts = np.flatnonzero(np.diff(columns, prepend=-1).any(axis=0))
        runout, intact, values = columns[:, starts]
        return cls(values, intact, runout > 0, np.diff(starts, append=sample.values.size) * 1.0)

    @property
    def between(self) -> NDArray[np.bool_]:
        return self.last_intact < self.values

    @property
    def failures(self) -> int:
        return int(self.count[~self.runout].sum())

    def regress(self, family: str, minimum: float = 0.0) -> tuple[Regression, float]:
        """The fit to ln(value − minimum) less a centre, and that centre."""
        y, censored, grouping, centre = self.logarithms(minimum)
        return regress(family, np.ones((y.size, 1)), y, censored, grouping), centre

    def logarithms(self, minimum: float) -> tuple[Array, NDArray[np.bool_], Grouping, float]:
        """Return ln(value − minimum) less a centre, the run-outs, the grouping and that centre.

        A run-out below the minimum says nothing, and is left out.
        """
        kept = self.values > minimum
        y, censored = np.log(self.values[kept] - minimum), self.runout[kept]
        with np.errstate(divide="ignore"):
            widths = y - np.log(np.maximum(self.last_intact[kept] - minimum, 0))
        centre = float(np.average(y[~censored], weights=self.count[kept][~censored]))
        grouping = Grouping(self.count[kept], np.where(self.between[kept], widths, 0))
        return y - centre, censored, grouping, centre

    def log_likelihood(self, family: str, location: float, sigma: float, minimum: float) -> float:
        """The log-likelihood of the values, given the location and scale of their logarithm."""
        stop_if_cancelled()
        y, censored, grouping, centre = self.logarithms(minimum)
        terms = grouping.terms(family, (y + centre - location) / sigma, censored, 1 / sigma)[0]
        exact = grouping.exact(censored)
        return float(grouping.counts @ (terms - exact * (y + centre + np.log(sigma))))

    def shares_failed(self) -> tuple[Array, Array]:
        """Turnbull's estimate of the share failed by each time at which it rises.

        Each specimen is shared among the times that it may have failed at, in proportion to the
        estimate, until the estimate stands still.
        """
        times = np.append(np.unique(self.values[~self.runout]), np.inf)
        exact = ~self.runout & ~self.between
        first = np.searchsorted(times, self.last_intact, "right") - exact
        stop = np.where(self.runout, times.size, np.searchsorted(times, self.values, "right"))
        mass = np.full(times.size, 1 / times.size)
        for _ in range(2000):
            below = np.append(0, np.cumsum(mass))
            share = self.count / self.count.sum() / (below[stop] - below[first])
            gain, loss = (np.bincount(end, share, times.size + 1) for end in (first, stop))
            mass, before = mass * np.cumsum(gain - loss)[:-1], mass
            if np.abs(mass - before).max() < 1e-10:
                break
        rises = mass[:-1] * self.count.sum() > 0.01
        return times[:-1][rises], np.cumsum(mass)[:-1][rises]


@dataclass(frozen=True)
class LifeBounds:
    """The confidence bounds of one family's two-parameter fit to a sample."""

    data: LifeData
    family: str

    @cached_property
    def _fit(self) -> tuple[Regression, float]:
        return self.data.regress(self.family)

    @cached_property
    def is_conditional(self) -> bool:
        """Whether the integral is used. It diverges without failures bounded on both sides."""
        data = self.data
        bounded = data.count[~data.runout & (data.last_intact > 0)].sum()
        return bounded >= 3 and data.failures <= _MOST_FAILURES and data.values.size <= _MOST_ROWS

    def sigma(self, confidence: float) -> Array:
        """The low and the high bound on σ."""
        by_ratio = partial(self._fit[0].bounds, np.zeros((1, 2)), np.ones(1))
        return np.ravel(self._wider_bounds(lambda p: [self._sigma_at(p)], by_ratio, confidence))

    def log_quantile(self, heights: Array, confidence: float) -> Array:
        """Rows of low and high bounds on μ + σ × each height."""
        (fit, centre), weights = self._fit, np.tile([1.0, 0], (heights.size, 1))
        return centre + self._wider_bounds(
            lambda share: [self._log_quantile_at(height, share) for height in heights],
            partial(fit.bounds, weights, heights, skewed=False),
            confidence,
        )

    def _wider_bounds(self, by_integral: _Method, by_ratio: _Method, level: float) -> Array:
        """The bounds by whichever method applies, or on each side the wider if both do."""
        found, data = [], self.data
        if self.is_conditional:
            found.append(np.array([by_integral((1 - level) / 2), by_integral((1 + level) / 2)]))
        outlasting = data.values[data.runout] > data.last_intact[~data.runout].max()
        if not found or outlasting.any():
            found.append(by_ratio(level))
        return np.array([np.min(found, axis=0)[0], np.max(found, axis=0)[1]])

    def _sigma_at(self, share: float) -> float:
        """The σ that has this share of the weight below it."""
        logs, _, below = self._grid
        total = interpolate.CubicSpline(logs, below[:, -1]).antiderivative()
        found = optimize.brentq(lambda x: 1 - total(x) / total(logs[-1]) - share, logs[0], logs[-1])
        return float(np.exp(-found))

    def _log_quantile_at(self, height: float, share: float) -> float:
        """The value of μ + σ × height that has this share of the weight below it."""
        logs, locations, _ = self._grid
        precision, rows, below = np.exp(logs), np.arange(logs.size), self._fine_weights
        ends = (locations[:, [0, -1]] + height) / precision[:, None]
        last = below.shape[1] - 1

        def excess(quantile: float) -> float:
            stop_if_cancelled()
            at = last * np.clip((quantile - ends[:, 0]) / (ends[:, 1] - ends[:, 0]), 0, 1)
            step = np.minimum(at.astype(int), last - 1)
            mass = below[rows, step] + (at - step) * (below[rows, step + 1] - below[rows, step])
            return float(mass.sum() / below[:, -1].sum() - share)

        return float(optimize.brentq(excess, ends.min(), ends.max(), xtol=1e-9, maxiter=300))

    def _log_weight(self, location: Array, log_precision: Array) -> Array:
        """The logarithm of the weighted likelihood, by a = μ/σ and ln(1/σ)."""
        stop_if_cancelled()
        fit = self._fit[0]
        assert fit.grouping is not None
        precision = np.exp(log_precision)[..., None]
        t = fit.rows[:, -1] * precision - location[..., None]
        terms = fit.grouping.terms(self.family, t, fit.censored, precision)[0]
        exact = fit.grouping.counts @ fit.grouping.exact(fit.censored)
        return np.asarray(terms @ fit.grouping.counts + (exact - 1) * log_precision)

    def _best_locations(self, logs: Array) -> Array:
        """The best a at each σ, by bisection on the slope, which falls throughout."""
        fit = self._fit[0]
        assert fit.grouping is not None
        precision = np.exp(logs)[:, None]
        y = fit.rows[:, -1] * precision
        low, high = y.min(axis=1) - 40, y.max(axis=1) + 40
        for _ in range(25):
            middle = (low + high) / 2
            terms = fit.grouping.terms(self.family, y - middle[:, None], fit.censored, precision)
            rising = terms[1] @ fit.grouping.counts < 0
            low, high = np.where(rising, middle, low), np.where(rising, high, middle)
        return np.asarray((low + high) / 2)

    @cached_property
    def _grid(self) -> tuple[Array, Array, Array]:
        """Even steps of ln(1/σ), values of a for each, and the weight below each of those."""
        best = np.log(self._fit[0].theta[-1])
        logs = best + np.sinh(np.linspace(-5.6, 4.2, 60)) / 10
        ridge = self._log_weight(self._best_locations(logs), logs)
        inside = np.flatnonzero(ridge > ridge.max() - _DEPTH)
        first, last = logs[max(inside[0] - 1, 0)], logs[min(inside[-1] + 1, 59)]
        logs = np.linspace(first, last, _SIGMA_STEPS)
        peaks = self._best_locations(logs)
        floor = self._log_weight(peaks, logs) - _DEPTH
        ends = []
        for side in (-1, 1):
            reach = np.full(logs.size, 0.05)
            for _ in range(40):
                short = self._log_weight(peaks + side * reach, logs) > floor
                if not short.any():
                    break
                reach[short] *= 1.3
            ends.append(peaks + side * reach)
        locations = np.linspace(ends[0], ends[1], _LOCATION_STEPS, axis=1)
        every = np.broadcast_to(logs[:, None], locations.shape)
        parts = np.array_split(np.arange(_SIGMA_STEPS), 1 + self.data.values.size // 12)
        weight = np.vstack([self._log_weight(locations[part], every[part]) for part in parts])
        density = np.exp(weight - weight.max())
        return logs, locations, integrate.cumulative_simpson(density, x=locations, initial=0)

    @cached_property
    def _fine_weights(self) -> Array:
        """The weight below values of a eight times as close, for straight lines between them."""
        coarse, fine = (np.linspace(0, 1, times * _LOCATION_STEPS) for times in (1, 8))
        return np.asarray(interpolate.CubicSpline(coarse, self._grid[2], axis=1)(fine))
