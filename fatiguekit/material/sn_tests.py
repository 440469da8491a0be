"""Results of constant-amplitude fatigue tests."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fatiguekit import check
from fatiguekit.check import Array
from fatiguekit.display import Plottable, Row, amount, headed
from fatiguekit.headings import in_one_unit


@dataclass(frozen=True, eq=False, init=False)
class SNTests(Plottable):
    """Each specimen's stress amplitude and cycles. A `runout` was stopped before it failed.

    Args:
        stress, unit: the amplitudes, and their unit.
        cycles: at failure or at the stop, in cycles.
        runout: true or false for each, no unit; by default all failed.
        read_as: what a reader understood of the file, in words.

    >>> SNTests([200, 100], [8e4, 1e7], runout=[0, 1], unit="MPa").runout.tolist()
    [False, True]
    """

    stress: Array
    cycles: Array
    runout: NDArray[np.bool_]
    unit: str
    read_as: dict[str, str] = field(repr=False)

    def __init__(
        self,
        stress: ArrayLike,
        cycles: ArrayLike,
        runout: ArrayLike | None = None,
        *,
        unit: str = "",
        read_as: dict[str, str] | None = None,
    ) -> None:
        unit, (stress,) = in_one_unit(unit, stress)
        stress, cycles = check.positive("stress", stress), check.positive("cycles", cycles)
        runout = check.flags("runout", runout, cycles.shape)
        check.same_length(stress=stress, cycles=cycles, runout=runout)
        vars(self).update(stress=stress, cycles=cycles, runout=runout)
        vars(self).update(unit=unit, read_as=read_as or {})

    def _title(self) -> str:
        return "S-N tests"

    def _rows(self) -> Iterator[Row]:
        yield "Failures", f"{np.sum(~self.runout):,}"
        yield "Run-outs", f"{np.sum(self.runout):,}"
        yield "Stress amplitudes", amount(self.stress, self.unit or "(no unit stated)")
        yield "Lives", amount(self.cycles, "cycles")
        yield "Stress levels", f"{np.unique(self.stress).size:,}"

    def _columns(self) -> dict[str, Any]:
        stress = headed("Stress amplitude", self.unit)
        return {stress: self.stress, "Cycles": self.cycles, "Run-out": self.runout}
