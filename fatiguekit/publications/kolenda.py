"""The steel member of Kolenda (1992), section 4, at its points A and B. Stresses are in MPa."""

from scipy import special

from fatiguekit.publications import Comparison, Erratum
from fatiguekit.reliability.combined import Curve, Material, NormalAmplitudes, reliability_index
from fatiguekit.reliability.combined.material import utilisation

__all__ = ["ERRATA", "POINT_A", "POINT_B", "STEEL", "comparisons"]

SOURCE = "Kolenda (1992): in-phase bending and tension"

STEEL = Material(
    bending=Curve(fatigue_limit=240, top=370, exponent=11, cycles_at_limit=1.2e6),
    tension=Curve(fatigue_limit=180, top=300, exponent=10, cycles_at_limit=1.1e6),
)
POINT_A = NormalAmplitudes(means=(100, 80), deviations=(12, 10))
POINT_B = NormalAmplitudes(means=(150, 150), deviations=(15, 15))

ERRATA = [
    Erratum(
        "Index 1.87 and failure probability 0.04 at A",
        "1.858 and 0.0316",
        "The index follows from the margin rounded to 0.14. The probability was read off a chart.",
    ),
    Erratum(
        "Mean margin −0.34 at B",
        "−0.458",
        "Its equations 1.8 and 2.8 give 1 − 150/240 − 150/180. Only the sign is used.",
    ),
    Erratum(
        "The linearised index gives the failure probability at B: 3.8e-9 at 1e6 cycles, by its "
        "equations 2.13 and 2.14",
        "0.0176, by integration",
        "A tangent at the means cannot follow a tenth or an eleventh power two deviations away.",
    ),
    Erratum(
        "Equation 2.10 adds the two damages, though equation 2.1 adds the amplitudes",
        "As printed, with the life by the summed stress beside it",
        "With one curve of exponent 10 for both loads, 130 + 130 MPa lives 512 times as long as "
        "260 + 0, which is the same stress.",
    ),
    Erratum(
        "The margin for a required life takes equation 2.10 at any amplitudes",
        "The safe region is spared if asked, and otherwise a warning is given",
        "At A and 1e10 cycles the formula fails 0.908 of the parts, though only 0.0316 leave the "
        "safe region.",
    ),
]


def comparisons() -> list[Comparison]:
    """The paper's figures beside those computed here. Those for a required life are only drawn.

    >>> row = comparisons()[0]
    >>> row.quantity, row.printed, round(row.computed, 2)
    ('Mean margin at A', 0.14, 0.14)
    """
    index = reliability_index(STEEL, POINT_A)
    margin_a, margin_b = (
        1 - float(utilisation(STEEL, *point.means)) for point in (POINT_A, POINT_B)
    )
    chart = "Read off a chart"
    return [
        Comparison("Mean margin at A", 0.14, margin_a, 0.005 / 0.14),
        Comparison("Index at A", 1.87, index, None, "Erratum: from the rounded margin"),
        Comparison(
            "Index at A from the rounded margin", 1.87, index * 0.14 / margin_a, 0.005 / 1.87
        ),
        Comparison("Failure probability at A", 0.04, float(special.ndtr(-index)), None, chart),
        Comparison("Reliability at A", 0.96, float(special.ndtr(index)), None, chart),
        Comparison("Mean margin at B", -0.34, margin_b, None, "Erratum: only its sign is used"),
    ]
