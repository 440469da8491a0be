"""The 1974 review. It prints almost no numbers, so its formulas are set beside the exact ones."""

import numpy as np

from fatiguekit.damage.scatter import crandall_cv, miles_amplitude
from fatiguekit.publications import Comparison, Erratum

__all__ = [
    "BASE_DENSITY",
    "ERRATA",
    "NATURAL_FREQUENCY_RAD_S",
    "RMS_AT_UNIT_DAMPING",
    "comparisons",
]

SOURCE = "Rabbani (1974): a review of theories of fatigue failure due to random loading"

NATURAL_FREQUENCY_RAD_S = 465.0
"""The natural frequency of Crandall's cantilever, in chapter 5."""
BASE_DENSITY = 0.5
"""The spectral density of the acceleration of its base, in g² per Hz."""
RMS_AT_UNIT_DAMPING = 2320.0
"""The RMS stress is this over the root of the damping ratio. No unit is printed."""

ERRATA = [
    Erratum(
        "Equations 3.6 and 4.4 give the life as 1/(k Σ 1/N) and Σ p/N",
        "1 / Σ p/N",
        "The first needs 1/k for k, and the second is the damage of one cycle.",
    ),
    Erratum(
        "Equation 3.9 gives the equivalent stress as (k σ²/e)^(1/α)",
        "√2 σ Γ(1 + kα/2)^(1/kα), which tends to σ √(kα/e)",
        "As it stands it is not a stress. The second equation 3.9 lacks a root too.",
    ),
    Erratum(
        "Equations 3.17 to 3.19, Crandall's mean and variance",
        "The mean has √2 σ. The variance is a sum over half cycles",
        "Reconstructed from Rice's joint density of the envelope, and checked by simulation.",
    ),
    Erratum(
        "Equation 3.32: F = 1 − exp(1 − ∫ μ dx)",
        "F = 1 − exp(−∫ μ dx)",
        "With the extra 1, F starts at 1 − e.",
    ),
    Erratum(
        "Henry's theory has no equation, and Gatts' no constant",
        "Henry's D = r/(1 + (1 − r)/g); Gatts' k matched to the S-N curve",
        "Supplied here. Valluri's theory is only named, and is not built.",
    ),
    Erratum(
        "Equation A.5 assumes that each block is short beside the life",
        "As printed, but held between the same over the cycles applied so far and Miner's life",
        "On long blocks it would count cycles that the part never meets.",
    ),
    Erratum(
        "Equation A.6 has the factor (√(2π)/2)^(1/λα)",
        "(π λα)^(1/2λα)",
        "Stirling's formula gives a further √(2λα) inside the bracket.",
    ),
    Erratum(
        "Equations A.11 and A.12 hold for any b, and A.12 sums the peaks",
        "They hold for b = 2, and the sum is of the squared peaks",
        "Only then does equation A.10 integrate to a logarithm.",
    ),
    Erratum(
        "Equation A.17 adds the mean of Z to that of ln R",
        "It is subtracted",
        "With a plus sign the crack would make the part stronger.",
    ),
    Erratum(
        "Equations A.15 and A.18 average the hazard over the initial strength",
        "Given as printed, beside the average of the reliability",
        "A weak part can fail only once, so the printed form overstates the risk.",
    ),
    Erratum(
        "Equation A.20 takes the clump size from simulations",
        "Vanmarcke's estimate",
        "The review does not print their results.",
    ),
]


def crandall_factor(exponent: float) -> float:
    """f in CV² = f / (ζ ν0 T), the limit of a long record at light damping."""
    damping, cycles = 1e-5, 1e13
    return float(crandall_cv(exponent, damping, cycles) ** 2 * damping * cycles)


def comparisons() -> list[Comparison]:
    """The review's figures, and Crandall's, beside those computed here.

    >>> row = comparisons()[0]
    >>> row.quantity, row.printed, round(row.computed, 1)
    ('Natural frequency, Hz', 73.9, 74.0)
    """
    hertz, quoted = NATURAL_FREQUENCY_RAD_S / (2 * np.pi), "Crandall's figure; not in the review"
    truncated = f"{quoted}. The exact 0.36952 is cut off, not rounded"
    rows = [
        Comparison("Natural frequency, Hz", 73.9, hertz, 0.05 / 73.9 + 0.5 / 465),
        Comparison("Scatter factor f(3)", 0.369, crandall_factor(3), 1e-3 / 0.369, truncated),
        Comparison("Scatter factor f(5)", 1.28, crandall_factor(5), 5e-3 / 1.28, quoted),
    ]
    for exponent in (10, 25):  # the range that the review gives
        short, exact = np.sqrt(exponent / np.e), miles_amplitude(1, exponent)
        crede = short * (np.sqrt(2 * np.pi) / 2) ** (1 / exponent)
        rows += [
            Comparison(f"{author} stress over RMS, β = {exponent}", printed, exact, None, remark)
            for author, printed, remark in (
                ("Miles' equivalent", short, "His short form, a limit for large β"),
                ("Crede's reduced", crede, "Erratum: equation A.6"),
            )
        ]
    return rows
