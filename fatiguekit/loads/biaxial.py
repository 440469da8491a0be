"""One equivalent stress for plane stress whose components move in phase.

Source: Lukens (1983), chapter VII. Neither criterion holds when the principal axes turn.
"""

from __future__ import annotations

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from fatiguekit import check
from fatiguekit.check import Array, Values
from fatiguekit.errors import InputError, RangeWarning, warn
from fatiguekit.headings import in_one_unit
from fatiguekit.loads.history import History
from fatiguekit.loads.spectrum import Spectrum
from fatiguekit.messages import listing
from fatiguekit.units import conversion

Criterion = Literal["von-mises", "tresca"]


def equivalent_stress(
    x: History | ArrayLike,
    y: History | ArrayLike = 0.0,
    shear: History | ArrayLike = 0.0,
    *,
    criterion: Criterion = "von-mises",
) -> Array:
    """The signed von Mises or Tresca stress of histories of σx, σy and τxy.

    Its sign is that of the larger principal stress. In shear the two are nearly equal, and noise or
    a small offset would choose. So components in proportion take it from their common swing.
    The result is in the unit of the first component that has one.

    Args:
        x, y, shear: histories or values, each in its own unit of stress or all in one.
        criterion: "von-mises" or "tresca".

    >>> equivalent_stress([30, -30], shear=[20, -20], criterion="tresca").round(6).tolist()
    [50.0, -50.0]
    """
    _, components = in_one_unit("", x, y, shear)
    named = zip(("x", "y", "shear"), components, strict=True)
    parts = check.broadcast(**{name: np.atleast_1d(check.finite(name, v)) for name, v in named})
    stress = np.array([check.vector("x", part) for part in parts])
    (_, second, first), directions = np.linalg.eigh(stress @ stress.T)
    size = _magnitude(stress[0], stress[1], stress[2], criterion)
    in_proportion = second <= 0.01 * first
    trace, along = stress[0] + stress[1], directions[:, -1] @ stress
    if in_proportion:
        x_and_y, strongest = directions[:2, -1].sum(), max(directions[:, -1], key=abs)
        trace = along * (x_and_y if abs(x_and_y) > 0.05 else strongest)
    signed = np.where(trace < 0, -size, size)
    moving = stress - stress.mean(axis=1, keepdims=True)
    swing = np.sqrt(np.mean(_magnitude(moving[0], moving[1], moving[2], criterion) ** 2))
    if not in_proportion or abs(signed.std() - swing) > 0.1 * swing + 1e-9 * size.max():
        warn(
            RangeWarning,
            "The stress components are not in proportion: they are out of phase, or one has a mean "
            "of its own. A signed equivalent stress can then hide cycles or make false ones.",
            code="non-proportional-stress",
        )
    return np.asarray(signed)


def equivalent_spectrum(
    x: Spectrum,
    y: Spectrum | None = None,
    shear: Spectrum | None = None,
    *,
    criterion: Criterion = "von-mises",
    opposed: bool = False,
) -> Spectrum:
    """The spectrum of the equivalent stress, for components in phase at every frequency.

    Set `opposed` where σy falls as σx rises: spectra do not hold that sign, and it matters.

    Args:
        x, y, shear: the spectra of σx, σy and τxy, in a unit of stress squared per Hz.
        criterion: "von-mises" or "tresca".
        opposed: σy falls as σx rises.

    >>> each = Spectrum([10, 20], [0.1, 0.1])
    >>> round(equivalent_spectrum(each, shear=each).rms, 6)
    2.0
    """
    check.instance("x", x, Spectrum)
    check.instance("y", y, Spectrum, optional=True)
    check.instance("shear", shear, Spectrum, optional=True)
    given = [part for part in (x, y, shear) if part is not None]
    if any(part.density.ndim != 1 for part in given):
        names = listing(["x", "y", "shear"])
        raise InputError(names, " must each be one spectrum, not a stack.", code="wrong-shape")
    points = np.unique(np.concatenate([part.frequency_hz for part in given]))
    # The criterion is not linear in the densities, and a band's edge is a step: add points.
    steps = np.linspace(0, points.size - 1, max(4000 // points.size, 1) * (points.size - 1) + 1)
    edges = np.outer([part.frequency_hz[[0, -1]] for part in given], [1 - 1e-9, 1 + 1e-9]).ravel()
    frequency = np.append(np.interp(steps, np.arange(points.size), points), edges)
    for part in given:
        if part.interpolation == "log-log":
            frequency = np.append(
                frequency, np.geomspace(part.frequency_hz[0], part.frequency_hz[-1], 8000)
            )
    frequency = np.unique(np.clip(frequency, points[0], points[-1]))
    unit = next((part.unit for part in given if part.unit), "")
    a, b, c = (
        np.sqrt(part.density_at(frequency)) * conversion(part.unit, unit, "another component")
        if part
        else 0.0
        for part in (x, y, shear)
    )
    return Spectrum(frequency, _magnitude(a, -b if opposed else b, c, criterion) ** 2, unit=unit)


def _magnitude(x: Values, y: Values, shear: Values, criterion: str) -> Values:
    """The von Mises or Tresca stress without its sign, from Mohr's circle."""
    check.choice("criterion", criterion, ("von-mises", "tresca"))
    centre, radius = np.abs(x + y) / 2, np.hypot((x - y) / 2, shear)
    if criterion == "tresca":
        return np.maximum(centre, radius) + radius
    return np.hypot(centre, np.sqrt(3) * radius)
