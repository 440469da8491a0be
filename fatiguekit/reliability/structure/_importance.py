"""Each source's importance: its squared direction cosine at the likeliest point of failure.

The sources on stress add up to one value, and so do those on life. So each group's best direction
is found for a range of distances from the median point, and the nearest failure is sought along the
one curve that joins them. That also serves where the damage jumps.
"""

from collections.abc import Callable, Sequence

import numpy as np
from scipy import interpolate

from fatiguekit.cancelling import stop_if_cancelled
from fatiguekit.check import Array, Values
from fatiguekit.numerics.log_factor import LogFactor

_RADII = np.sinh(np.linspace(-1, 1, 61) * np.arcsinh(30))
_Function = Callable[[Values], Array]


def importance(
    stress: Sequence[LogFactor], life: Sequence[LogFactor], log_damage: _Function
) -> Array | None:
    """The shares of the sources on `stress` and then on `life`; None if no failure is in reach.

    A member fails when `log_damage` of the sum of the first reaches the sum of the second.
    """
    life_losses = [term.shifted(0, -1) for term in life]
    (load, load_shares), (loss, loss_shares) = _extreme_sums(stress), _extreme_sums(life_losses)
    life_scatters, stress_scatters = (any(not t.is_fixed for t in g) for g in (life, stress))
    fine = np.linspace(-30, 30, 2401)
    losses = np.maximum.accumulate(loss(fine))
    # At even odds the point has no direction, so it is moved off the limit state.
    margin = float((log_damage(load(np.zeros(1))) + loss(np.zeros(1)))[0])
    shift = 0.0 if abs(margin) > 1e-3 else -1e-2
    side = 1.0 if margin + shift < 0 else -1.0
    radii = side * np.linspace(0, 30 * stress_scatters, 301)
    for _ in range(4):
        needed = -(log_damage(load(radii)) + shift)
        if life_scatters:
            life_radii = side * np.interp(needed, losses, fine, left=-np.inf, right=np.inf)
        else:
            life_radii = np.where(side * (needed - losses[0]) > 0, np.inf, 0)
        life_radii = np.maximum(life_radii, 0)
        best = int(np.argmin(np.hypot(radii, life_radii)))
        on_stress, on_life = radii[best], life_radii[best]
        radii = np.linspace(radii[max(best - 1, 0)], radii[min(best + 1, radii.size - 1)], 41)
    if not 0 < np.hypot(on_stress, on_life) < np.inf:
        return None
    shares = np.append(
        on_stress**2 * load_shares(on_stress), on_life**2 * loss_shares(side * on_life)
    )
    return np.asarray(shares / shares.sum())


def _extreme_sums(terms: Sequence[LogFactor]) -> tuple[_Function, _Function]:
    """Two functions of a signed distance: the most extreme sum there, and the terms' shares."""
    stop_if_cancelled()
    direction = _normalised(np.outer([term.width for term in terms], np.ones(_RADII.size)))
    if len(terms) > 1 and any(term.normal is None for term in terms):
        for _ in range(30):
            points = direction[:, None] * _RADII + [[-1e-3], [1e-3]]
            slopes = [np.diff(t.at(z), axis=0)[0] for t, z in zip(terms, points, strict=True)]
            before = direction
            direction = _normalised(direction + 2 * _normalised(np.array(slopes)))
            if np.abs(direction - before)[:, np.abs(_RADII) < 9].max() < 1e-4:
                break
    sums = sum((t.at(z) for t, z in zip(terms, direction * _RADII, strict=True)), 0 * _RADII)
    return interpolate.PchipInterpolator(_RADII, sums), lambda radius: np.array(
        [np.interp(radius, _RADII, row**2) for row in direction]
    )


def _normalised(columns: Array) -> Array:
    return np.asarray(columns / np.maximum(np.linalg.norm(columns, axis=0), 1e-300))
