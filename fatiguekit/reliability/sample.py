"""A sample of lives, or of Miner sums at failure."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fatiguekit import _checks as check
from fatiguekit._checks import Array


@dataclass(frozen=True, eq=False, init=False)
class Sample:
    """Positive values. Where `runout` is set, the true value is only known to be larger."""

    values: Array
    runout: NDArray[np.bool_]
    name: str
    unit: str
    read_as: dict[str, str] = field(repr=False)
    """What the reader understood of the file that the sample came from."""

    def __init__(
        self,
        values: ArrayLike,
        runout: ArrayLike | None = None,
        *,
        name: str = "",
        unit: str = "",
        read_as: dict[str, str] | None = None,
    ) -> None:
        values = check.positive("values", values)
        runout = check.flags("runout", runout, values.shape)
        check.same_length(values=values, runout=runout)
        vars(self).update(values=values, runout=runout, name=name, unit=unit, read_as=read_as or {})
