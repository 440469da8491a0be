"""A sample of lives, or of Miner sums at failure."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fatiguekit import check, limits
from fatiguekit.check import Array
from fatiguekit.display import Plottable, Row, amount, headed
from fatiguekit.headings import series_heading


@dataclass(frozen=True, eq=False, init=False)
class Sample(Plottable):
    """A sample of positive values. Where `runout` is set, the true value is known to be larger.

    A failure found at an inspection lies between `last_intact`, which may be zero, and its value.
    `count` repeats each row, so that the arrays always hold one entry for each specimen.

    Args:
        values, last_intact, unit: lives or Miner sums, and their unit.
        runout: true or false for each row, no unit; by default all failed.
        count: the specimens in each row, no unit.
        name: of the quantity.
        read_as: what a reader understood of the file, in words.

    >>> sample = Sample([200, 400, 400], [0, 0, 1], count=[1, 2, 3], last_intact=[0, 200, 400])
    >>> sample.values.size, int(sample.runout.sum()), int(sample.between.sum())
    (6, 3, 3)
    """

    values: Array
    runout: NDArray[np.bool_]
    name: str
    unit: str
    read_as: dict[str, str] = field(repr=False)
    last_intact: Array = field(repr=False)
    """The last inspection passed. It equals `values` for an exact failure and for a run-out."""

    def __init__(
        self,
        values: ArrayLike,
        runout: ArrayLike | None = None,
        *,
        count: ArrayLike | None = None,
        last_intact: ArrayLike | None = None,
        name: str = "",
        unit: str = "",
        read_as: dict[str, str] | None = None,
    ) -> None:
        name, unit = name or series_heading(values)[0], unit or series_heading(values)[1]
        values = check.positive("values", values)
        runout = check.flags("runout", runout, values.shape)
        check.same_length(values=values, runout=runout)
        intact = values
        if last_intact is not None:
            intact = check.non_negative("last_intact", last_intact)
            check.same_length(values=values, last_intact=intact)
            check.require("last_intact", intact, intact <= values, "at most its value")
            intact = np.where(runout, values, intact)
        if count is not None:
            counts = check.whole("count", count, least=0)
            check.same_length(values=values, count=counts)
            total = counts.clip(0, 1e100).sum()
            if total > values.size:
                remedy = "Fit a part of them."
                limits.refuse_above(limits.COUNTED_SPECIMENS, total, "Specimens", remedy)
            rows = np.repeat(np.arange(values.size), counts.astype(int))
            values, runout, intact = values[rows], runout[rows], intact[rows]
        vars(self).update(values=values, runout=runout, last_intact=intact)
        vars(self).update(name=name, unit=unit, read_as=read_as or {})

    @property
    def between(self) -> NDArray[np.bool_]:
        """Which failures are known only to lie between two inspections."""
        return self.last_intact < self.values

    def plot(self, paper: Literal["weibull", "lognormal"] = "weibull", *, label: str = "") -> Any:
        """The failures on probability paper, as a HoloViews object. Run-outs shift their ranks.

        Args:
            paper: the family whose two-parameter distributions are straight lines on it.
            label: tells it from others in an overlay, where it then takes the next colour.

        >>> Sample([900, 400, 650], unit="h").plot("lognormal").dimension_values("x").tolist()
        [400.0, 650.0, 900.0]
        """
        return self._plot(label, paper)

    def _title(self) -> str:
        return f"Sample of {self.name}" if self.name else "Sample"

    def _rows(self) -> Iterator[Row]:
        yield "Failures", f"{np.sum(~self.runout):,}"
        yield "Run-outs", f"{np.sum(self.runout):,}"
        yield "Values", amount(self.values, self.unit)
        if self.between.any():
            yield "Failures found at an inspection", f"{np.sum(self.between):,}"

    def _columns(self) -> dict[str, Any]:
        if self.between.any():
            found = np.where(self.runout, np.nan, self.values)
            ends = {"Lower bound": self.last_intact, "Upper bound": found}
            return {headed(name, self.unit): column for name, column in ends.items()}
        return {headed(self.name or "Value", self.unit): self.values, "Run-out": self.runout}
