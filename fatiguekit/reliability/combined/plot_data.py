"""The density, the contour and the curves that charts of the model show."""

from typing import NamedTuple

import numpy as np
from scipy import special

from fatiguekit.check import Array
from fatiguekit.reliability.combined.amplitudes import Amplitudes, Pair
from fatiguekit.reliability.combined.integrals import risk_at_lives
from fatiguekit.reliability.combined.material import Material, bending_for, damage, tension_for
from fatiguekit.reliability.combined.probabilities import linearised_index

_CELLS = 72
_QUANTILE_RANGE = np.array([-3.8, 3.8])
_JUMP_OFFSETS = np.array([-1e-6, 1e-6])
"""Offsets to either side of the life at the means, where curves without scatter jump."""


class DensityGrid(NamedTuple):
    """The density over its peak, at the middles of a grid's cells; NaN where below 0.1 %.

    Amplitudes that lie on a line have no density, and `line` holds its two ends instead.
    """

    bending: Pair
    tension: Pair
    density: Array
    line: tuple[Array, Array]


def density_grid(amplitudes: Amplitudes) -> DensityGrid:
    b, t = (
        amplitudes._bending_at(_QUANTILE_RANGE),
        amplitudes._swapped()._bending_at(_QUANTILE_RANGE),
    )
    flat = min(np.ptp(b), np.ptp(t)) <= 1e-9 * max(np.abs([b, t]).max(), 1e-30)
    if flat or abs(amplitudes.correlation) > 0.998:
        line = b, t[::-1] if amplitudes.correlation < 0 else t
        return DensityGrid((0, 1), (0, 1), np.full((2, 2), np.nan), line)
    middles = (np.arange(_CELLS) + 0.5) / _CELLS
    density = amplitudes.density(b[0] + np.ptp(b) * middles, t[0] + np.ptp(t) * middles[:, None])
    shown = np.where(density > 1e-3 * density.max(), density / density.max(), np.nan)
    return DensityGrid((b[0], b[1]), (t[0], t[1]), shown, (np.empty(0), np.empty(0)))


def life_contour(material: Material, life: float, summed: bool) -> tuple[Array, Array]:
    """The amplitudes that give `life`."""
    share = np.linspace(0, 1, 60) ** material.bending.exponent
    rest = np.linspace(0, 1, 60) ** material.tension.exponent
    shares = np.unique(np.append(share, 1 - rest))
    bending = bending_for(material, life) * shares ** (1 / material.bending.exponent)
    tension = tension_for(material, bending, life, summed)
    return np.append(bending, bending[-1]), np.append(tension, 0.0)


def life_curves(
    material: Material, amplitudes: Amplitudes, required: float, spare: bool
) -> tuple[Array, Array, Array, Array]:
    """Lives over whole decades, and at each the failure probability by three methods.

    Those are the added damages, the summed stress and the linearised index. The lives are packed
    where a curve bends, and the required life is one of them.
    """
    z = np.linspace(-3, 6, 28)
    diagonal = amplitudes._bending_at(z), amplitudes._swapped()._bending_at(z)
    along = np.append(damage(material, *diagonal), damage(material, *diagonal, True)[::2])
    at_means, summed = (damage(material, *amplitudes.means, rule) for rule in (False, True))
    centre, shortest = -np.log10(np.clip([at_means, summed], 1e-15, 1))
    low = np.floor(min(centre - 2, max(shortest - 2, 0), np.log10(required) - 0.5))
    high = np.ceil(max(centre + 1.5, np.log10(required) + 0.5))
    # The index is linear in 1/life, so one value of it gives the life of any other.
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        half_life = 0.5 / np.maximum(at_means, 1e-300)
        tangent = at_means / linearised_index(material, amplitudes, half_life)
        jumps = np.outer([at_means, summed], 1 + _JUMP_OFFSETS).ravel()
        packed = 1 / np.concatenate([along, at_means + tangent * z, jumps])
    packed = packed[(packed > 10**low) & (packed < 10**high)]
    lives = np.unique(np.concatenate([np.logspace(low, high, 31), packed, [required]]))
    linearised = special.ndtr(-linearised_index(material, amplitudes, lives))
    added, by_sum = (
        risk_at_lives(material, amplitudes, lives, spare, rule) for rule in (False, True)
    )
    return lives, added, by_sum, linearised
