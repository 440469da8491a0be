"""A few cracks, always the same ones, to show what the probabilities are made of."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import special

from fatiguekit.check import Array
from fatiguekit.reliability.inspection import CrackedPart
from fatiguekit.reliability.inspection.service import Detection

_PARTS_DRAWN = 24


@dataclass(frozen=True)
class Sample:
    """Paths of a few cracks, a row each: as served, and as they would go on if not `found`."""

    served_cycles: Array
    served_size: Array
    spared_cycles: Array
    spared_size: Array
    found: NDArray[np.bool_]


def sample(part: CrackedPart, detection: Detection, inspections: Array, life: float) -> Sample:
    """New parts, with every uncertain factor at one."""
    random, growth = np.random.default_rng(0), part.growth
    ranks = (random.permutation(_PARTS_DRAWN)[:, None] + 0.5) / _PARTS_DRAWN
    start = np.clip(part.initial_size.ppf(ranks), growth.size[0], growth.critical_size * (1 - 1e-9))
    spread = np.sqrt(np.log1p(part.coefficient_cv**2))
    speed = np.exp(spread * special.ndtri(np.sort(ranks, axis=0)))
    breaks = growth._life(start, speed)

    def size_at(cycles: Array) -> Array:
        return growth._size_after(start, speed, cycles)

    # A crack is found at the first inspection where the chance of having missed it all along
    # falls below a number drawn for it.
    missed = np.cumprod(1 - detection(size_at(inspections)), axis=1)
    seen = (missed < random.random((_PARTS_DRAWN, 1))) & (inspections < breaks)
    found = np.where(seen, inspections, np.inf).min(axis=1, initial=np.inf, keepdims=True)
    end = np.minimum(breaks, life)
    stop, share = np.minimum(found, end), 1 - np.linspace(1, 0, 20) ** 2
    served, spared = stop * share, stop + (end - stop) * share
    return Sample(served, size_at(served), spared, size_at(spared), np.isfinite(found[:, 0]))
