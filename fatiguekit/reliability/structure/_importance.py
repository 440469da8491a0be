"""Each source's importance: its squared direction cosine at the likeliest point of failure.

The sources on stress add up to one value, and so do those on life. So each group's best direction
is found for a range of distances from the median point, and the nearest failure is sought along the
one curve that joins them. That also serves where the damage jumps.
"""

from collections.abc import Callable, Sequence

import numpy as np
from scipy import interpolate

from fatiguekit.cancelling import stop_if_cancelled
from fatiguekit.check import Array
from fatiguekit.numerics.log_factor import LogFactor

_RADII = np.sinh(np.linspace(-1, 1, 61) * np.arcsinh(30))


def importance(
    stress: Sequence[LogFactor], life: Sequence[LogFactor], log_damage: Callable[[Array], Array]
) -> Array | None:
    """Shares for the laws of `stress` and then of `life`; None if no failure is within reach.

    A member fails when `log_damage` of the sum of the first reaches the sum of the second.
    """
    harm = [law.shifted(0, -1) for law in life]
    (load, load_shares), (loss, loss_shares) = _frontier(stress), _frontier(harm)
    lives, loads = (not all(law.is_fixed for law in group) for group in (life, stress))
    fine = np.linspace(-30, 30, 2401)
    losses = np.maximum.accumulate(loss(fine))
    # At even odds the point has no direction, so it is moved off the limit state.
    margin = float((log_damage(load(np.zeros(1))) + loss(np.zeros(1)))[0])
    shift = 0.0 if abs(margin) > 1e-3 else -1e-2
    side = 1.0 if margin + shift < 0 else -1.0
    radii = side * np.linspace(0, 30 * loads, 301)
    for _ in range(4):
        needed = -(log_damage(load(radii)) + shift)
        if lives:
            others = side * np.interp(needed, losses, fine, left=-np.inf, right=np.inf)
        else:
            others = np.where(side * (needed - losses[0]) > 0, np.inf, 0)
        others = np.maximum(others, 0)
        best = int(np.argmin(np.hypot(radii, others)))
        found = radii[best], others[best]
        radii = np.linspace(radii[max(best - 1, 0)], radii[min(best + 1, radii.size - 1)], 41)
    if not 0 < np.hypot(*found) < np.inf:
        return None
    shares = np.append(
        found[0] ** 2 * load_shares(found[0]), found[1] ** 2 * loss_shares(side * found[1])
    )
    return np.asarray(shares / shares.sum())


def _frontier(
    laws: Sequence[LogFactor],
) -> tuple[Callable[[Array], Array], Callable[[float], Array]]:
    """The most extreme sum at each signed distance, and the sources' shares in it."""
    stop_if_cancelled()
    direction = np.array([np.full(_RADII.size, law.width) for law in laws]).reshape(-1, _RADII.size)

    def unit(vectors: Array) -> Array:
        return np.asarray(vectors / np.maximum(np.linalg.norm(vectors, axis=0), 1e-300))

    direction = unit(direction)
    if len(laws) > 1 and any(law.normal is None for law in laws):
        for _ in range(30):
            points = direction[:, None] * _RADII + [[-1e-3], [1e-3]]
            slopes = [np.diff(law.at(z), axis=0)[0] for law, z in zip(laws, points, strict=True)]
            direction, before = unit(direction + 2 * unit(np.array(slopes))), direction
            if np.abs(direction - before)[:, np.abs(_RADII) < 9].max() < 1e-4:
                break
    sums = sum((law.at(z) for law, z in zip(laws, direction * _RADII, strict=True)), 0 * _RADII)
    return interpolate.PchipInterpolator(_RADII, sums), lambda radius: np.array(
        [np.interp(radius, _RADII, row**2) for row in direction]
    )
