"""The numbers that the five publications print, beside what this package computes.

Each module has `SOURCE`, `comparisons()` and `ERRATA`. The validation tests, the study notebooks
and the manual's validation page all read them. `python -m fatiguekit.publications` prints that
page.
"""

from typing import NamedTuple

from fatiguekit.display import ResultTable

__all__ = ["comparison_table", "errata_table"]


class Comparison(NamedTuple):
    """One figure of a publication, as printed and as computed here."""

    quantity: str
    printed: float
    computed: float
    tolerance: float | None
    """The relative difference allowed, or None where the two differ for the reason in `remark`."""
    remark: str = ""

    @property
    def difference(self) -> float:
        return self.computed / self.printed - 1


class Erratum(NamedTuple):
    """An error in the publication, or a part of it that had to be reconstructed."""

    printed: str
    ours: str
    cause: str


def comparison_table(comparisons: list[Comparison]) -> ResultTable:
    """A table of printed figures beside the computed ones, with their differences.

    Args:
        comparisons: from a publication's `comparisons()`.

    >>> comparison_table([Comparison("Life (h)", 100, 102, 0.05)]).rows[0][3]
    '+2 %'
    """

    def difference(row: Comparison) -> str:
        if abs(row.difference) < 1e-6:
            return "under 1e-6"
        ratio = row.computed / row.printed
        return f"{100 * row.difference:+.2g} %" if abs(row.difference) < 0.9 else f"× {ratio:.3g}"

    rows = [(c.quantity, c.printed, c.computed, difference(c), c.remark) for c in comparisons]
    header = "Quantity", "Printed", "Computed", "Difference", "Remark"
    return ResultTable("Printed beside computed", header, rows)


def errata_table(errata: list[Erratum]) -> ResultTable:
    """A table of what a publication prints, what is used here, and why.

    Args:
        errata: a publication's `ERRATA`.

    >>> from fatiguekit.publications import lukens
    >>> errata_table(lukens.ERRATA).title
    'Errata and reconstructions'
    """
    return ResultTable("Errata and reconstructions", ("Printed", "Here", "Cause"), errata)
