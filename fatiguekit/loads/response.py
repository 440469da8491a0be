"""The stress in a part with one natural frequency, when its base is shaken at random."""

import numpy as np

from fatiguekit import check
from fatiguekit.loads.spectrum import Spectrum


def base_response(
    base: Spectrum, natural_frequency_hz: float, damping_ratio: float, static_gain: float
) -> Spectrum:
    """G_stress = static_gain² G_base / ((1 − r²)² + (2ζr)²), with r = f / natural frequency.

    `static_gain` is the stress under a steady base acceleration of one unit, such as 1 g. The
    stress follows the deflection relative to the base.

    Args:
        base: the spectrum of the base's acceleration, in its unit squared per Hz, such as g²/Hz.
        natural_frequency_hz: in Hz.
        damping_ratio: ζ, a ratio and not a percentage; no unit.
        static_gain: stress per unit of acceleration.

    >>> stress = base_response(Spectrum([20, 2000], [0.04, 0.04]), 100, 0.05, static_gain=2)
    >>> round(stress.rms, 1)
    15.7
    """
    check.instance("base", base, Spectrum)
    natural = check.one_positive("natural_frequency_hz", natural_frequency_hz)
    damping = check.one_positive("damping_ratio", damping_ratio)
    check.between("damping_ratio (a ratio, not a percentage)", damping, 1e-6, 1)
    gain = check.one_positive("static_gain", static_gain)
    given = base.frequency_hz
    # Steps in proportion to the distance from resonance, and to the frequency itself.
    reach = np.arcsinh(1 / damping)
    near = natural * (1 + damping * np.sinh(np.linspace(-reach, reach, int(250 * reach))))
    wide = np.geomspace(max(given[0], given[-1] * 1e-6), given[-1], 1500)
    frequency = np.unique(np.clip(np.concatenate([given, near, wide]), given[0], given[-1]))
    r = frequency / natural
    density = gain**2 * base.density_at(frequency) / ((1 - r**2) ** 2 + (2 * damping * r) ** 2)
    return Spectrum(frequency, density)
