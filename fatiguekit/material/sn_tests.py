"""Results of constant-amplitude fatigue tests."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fatiguekit import _checks as check
from fatiguekit._checks import Array


@dataclass(frozen=True, eq=False, init=False)
class SNTests:
    """Each specimen's stress amplitude and cycles. A `runout` was stopped before it failed."""

    stress: Array
    cycles: Array
    runout: NDArray[np.bool_]
    unit: str
    read_as: dict[str, str] = field(repr=False)
    """What the reader understood of the file that the tests came from."""

    def __init__(
        self,
        stress: ArrayLike,
        cycles: ArrayLike,
        runout: ArrayLike | None = None,
        *,
        unit: str = "",
        read_as: dict[str, str] | None = None,
    ) -> None:
        stress, cycles = check.positive("stress", stress), check.positive("cycles", cycles)
        runout = check.flags("runout", runout, cycles.shape)
        check.same_length(stress=stress, cycles=cycles, runout=runout)
        vars(self).update(
            stress=stress, cycles=cycles, runout=runout, unit=unit, read_as=read_as or {}
        )
