"""Where a duct's route to a life does not hold: a wall that bursts, and misleading histories."""

import math
from collections import defaultdict
from collections.abc import Sequence

import numpy as np
from scipy import special

from fatiguekit.check import Array
from fatiguekit.errors import RangeWarning, RecordWarning, warn
from fatiguekit.messages import Key
from fatiguekit.risk.histories import Load, Wave
from fatiguekit.risk.tube import Tube

_MOST_SCATTER = 0.15


def nominal_stress(tube: Tube, pressure: Array, forces: Array) -> Array:
    """The greater of the hoop and the von Mises stress that the section must carry.

    `forces` is [force, part], each at its peak. The wall's worst place counts, with no stress
    concentration, ovality or thermal stress, since yielding relieves those.
    """
    area = np.pi * (tube.outer**2 - tube.inner**2)
    per_moment = tube.outer / (np.pi / 4 * (tube.outer**4 - tube.inner**4))
    hoop = np.abs(pressure) * tube.mean_radius / tube.thickness
    beam = forces[0] / area + np.hypot(forces[2], forces[3]) * per_moment
    shear = forces[1] * per_moment / 2 + np.hypot(forces[4], forces[5]) / area
    return np.asarray(np.maximum(hoop, np.sqrt(0.75 * hoop**2 + beam**2 + 3 * shear**2)))


def warn_of_jumps(static: Array, low: Array, high: Array) -> None:
    """Where the axial stress passes zero, the signed stress leaps by twice what the others give."""
    _, hoop, shear, radial = static.T
    rest = np.sqrt(hoop**2 + radial**2 - hoop * radial + 3 * shear**2)
    if np.any((low < 0) & (high > 0) & (4 * rest > high - low)):
        warn(
            RangeWarning,
            "In some parts the axial stress changes sign under a large steady hoop or shear "
            "stress. The signed von Mises stress then jumps, which makes their lives too short.",
            code="stress-jumps",
        )


def warn_of_masking(counted_range: float, dynamic: Array, exponent: float) -> None:
    """`dynamic` is [(axial, hoop, shear), sample], without the steady stresses."""
    axial, hoop, shear = dynamic
    space = np.array([axial - hoop / 2, 0.75**0.5 * hoop, 3**0.5 * shear])
    space -= space.mean(axis=1, keepdims=True)
    widest = float(np.ptp(np.linalg.eigh(space @ space.T)[1][:, -1] @ space))
    if widest > 0 and min(counted_range / widest, 1) ** exponent < 0.25:
        warn(
            RangeWarning,
            f"The signed von Mises stress shows only {counted_range / widest:.0%} of the median "
            "part's stress range: a steady stress in another direction, or a shear that reverses, "
            "hides the rest. The lives may be far too long, and a larger load may lengthen them.",
            code="masked-cycles",
        )


def warn_of_short_records(loads: Sequence[Load], variances: Array, exponent: float) -> None:
    """`variances` is what each of the `loads` adds to the variance of the stress."""
    by_frequency: dict[float, float] = defaultdict(float)
    for load, share in zip(loads, variances / (variances.sum() or 1), strict=True):
        if not isinstance(wave := load.history, Wave):
            continue
        cycles = wave.frequency_hz * wave.duration_s
        if wave.damping:
            by_frequency[wave.frequency_hz] += share * _damage_cv(wave.damping * cycles, exponent)
        elif share > 0.1 and cycles < 20 and abs(cycles - round(cycles)) > 0.02 * cycles:
            warn(
                RecordWarning,
                f"The sine of {wave.frequency_hz:g} Hz is cut off after {cycles:.3g} cycles and "
                "then repeated, which is another load. Give it whole cycles, or more samples.",
                code="partial-cycle",
            )
    if (scatter := math.hypot(*by_frequency.values())) > _MOST_SCATTER:
        warn(
            RecordWarning,
            "The generated random histories are so short that their damage varies by about "
            f"{scatter:.0%} with their seed. A short record usually misses the rare large cycles, "
            f"and then gives too long a life. Use {math.ceil((scatter / _MOST_SCATTER) ** 2):,} "
            "times the ",
            Key("samples"),
            ".",
            code="short-record",
        )


def _damage_cv(damped_cycles: float, exponent: float) -> float:
    """Of a narrow band, from the Laguerre series of its Rayleigh envelope to the power m."""
    order = np.arange(1, 200)
    series = np.sum(special.binom(exponent / 2, order) ** 2 / order)
    return math.sqrt(series / (2 * math.pi * damped_cycles))
