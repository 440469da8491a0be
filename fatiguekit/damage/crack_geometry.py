"""The geometry factor Y in K = Y S √(πa), and the sizes at which K takes a given value.

Sources: Feddersen's secant, and the fit in Tada, Paris and Irwin's handbook.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize

from fatiguekit import check
from fatiguekit.check import Array
from fatiguekit.errors import InputError
from fatiguekit.messages import Key

Geometry: TypeAlias = float | Callable[[Array], ArrayLike]
"""Y in K = Y S √(πa): a number, or a function of an array of sizes."""


def centre_crack(width: float) -> Callable[[Array], Array]:
    """Y = √sec(πa/W), for a crack of length 2a across the middle of a plate in tension.

    Args:
        width: W, in the crack size's unit of length.

    >>> round(float(centre_crack(90)(30)), 4)
    1.4142
    """
    width = check.one_positive("width", width)

    def factor(size: Array) -> Array:
        angle = np.pi * check.non_negative("size", size) / width
        return np.where(angle < np.pi / 2, np.cos(np.minimum(angle, np.pi / 2)) ** -0.5, np.inf)

    return factor


def edge_crack(width: float) -> Callable[[Array], Array]:
    """Y for a crack of depth a in one edge of a plate in tension, free to bend: 1.122 if short.

    Args:
        width: of the plate, in the crack size's unit of length.

    >>> round(float(edge_crack(100)(1e-6)), 3)
    1.122
    """
    width = check.one_positive("width", width)

    def factor(size: Array) -> Array:
        share = check.non_negative("size", size) / width
        angle = np.pi / 2 * np.clip(share, 1e-100, 1)
        fit = 0.752 + 2.02 * share + 0.37 * (1 - np.sin(angle)) ** 3
        return np.where(share < 1, np.sqrt(np.tan(angle) / angle) * fit / np.cos(angle), np.inf)

    return factor


def unit_intensity(geometry: Geometry, size: Array) -> Array:
    """Y √(πa), the stress intensity under unit stress. Infinite past the part's edge."""
    if not callable(geometry):
        return check.one_positive("geometry", geometry) * np.sqrt(np.pi * size)
    factor = check.numbers("geometry", geometry(size))
    if factor.shape not in ((), size.shape):
        fault = f" gave shape {factor.shape} for sizes of shape {size.shape}."
        raise InputError(Key("geometry"), fault, code="wrong-shape")
    if not np.all(factor > 0):
        fault = f" must be above zero, but is not at size {size.flat[np.argmin(factor > 0)]:.6g}."
        raise InputError(Key("geometry"), fault, code="out-of-range")
    return factor * np.sqrt(np.pi * size)


def first_size_at(geometry: Geometry, intensity: float, most: float, start: float | None) -> float:
    """The smallest size with this unit intensity, or `most` if that is smaller.

    The search goes up from `start`, if one is known, in small steps: `geometry` need not rise
    steadily, nor be defined much past the answer.
    """

    def excess(size: float) -> float:
        return min(float(unit_intensity(geometry, np.array([size]))[0]) / intensity, 2) - 1

    size = start or 1e-12 * min(intensity**2 / np.pi, most)
    if excess(size) < 0:
        for _ in range(400):
            size, smaller = min(1.2 * size, most), size
            if excess(size) >= 0:
                root = optimize.brentq(excess, smaller, size, xtol=1e-14 * size)
                return float(root * (1 - 1e-13))  # just short of an edge where Y is infinite
            if size == most:
                return most
    raise InputError(
        "No crack size takes K from below the toughness to above it. Check that the toughness, "
        "the stresses and the geometry are in units that agree.",
        code="no-solution",
    )


def all_sizes_at(geometry: Geometry, size: Array, intensities: Array) -> Array:
    """Every size within the grid `size` at which the unit intensity crosses a given value."""
    log_size, log_intensity = np.log(size), np.log(unit_intensity(geometry, size))
    found = [np.empty(0)]
    for level in np.log(intensities[intensities > 0]):
        cell = np.flatnonzero(np.diff(log_intensity > level))
        share = (level - log_intensity[cell]) / (log_intensity[cell + 1] - log_intensity[cell])
        found.append(np.exp(log_size[cell] + share * (log_size[cell + 1] - log_size[cell])))
    steps: Array = np.concatenate(found)
    return np.asarray(steps[(steps > size[0]) & (steps < size[-1])])
