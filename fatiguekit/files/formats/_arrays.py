"""Named arrays as channels: what MATLAB and HDF5 files have in common."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fatiguekit import units
from fatiguekit.files.faults import refuse_size
from fatiguekit.files.formats._channels import Abscissa, Channel

MATLAB_NUMBERS = ("double", "single", "int", "uint", "logical")
_RATES = {"fs", "samplerate", "sampleratehz", "samplingrate", "samplingratehz", "samplingfrequency"}
_STEPS = {"dt", "deltat", "timestep", "sampleinterval", "samplinginterval", "wfincrement"}


def _normalised(name: str) -> str:
    return "".join(filter(str.isalnum, name.casefold()))


def is_timing(name: str) -> bool:
    """Whether a name is that of a sample rate or a time step."""
    return _normalised(name) in _RATES | _STEPS


def is_about_timing(name: str) -> bool:
    """Whether a name is that of a rate or a time step, or of its unit, as `dt_unit` is."""
    return is_timing(_normalised(name).removesuffix("units").removesuffix("unit"))


def as_word(value: Any) -> str:
    """The text of an attribute or a variable that has one item; otherwise empty."""
    value = np.ravel(value)[0] if np.size(value) == 1 else ""
    return value.decode(errors="replace") if isinstance(value, bytes) else str(value)


def _unit_of(name: str, values: Mapping[str, Any]) -> str:
    keys = f"{_normalised(name)}unit", f"{_normalised(name)}units"
    found = (v for key, v in values.items() if _normalised(key) in keys and np.size(v) == 1)
    return as_word(next(found, ""))


def axis_from(values: Mapping[str, Any]) -> Abscissa | None:
    """The time step that a single number states, if its name is that of a rate or a step."""
    for name, value in values.items():
        number = np.asarray(value)
        if is_timing(name) and number.size == 1 and number.dtype.kind in "fiu":
            size = float(number.item())
            if 1e-30 < size < 1e30:
                unit = _unit_of(name, values)
                if _normalised(name) in _RATES:
                    return Abscissa(name, "s", 1 / (size * (units.hertz_in(unit) or 1)))
                return Abscissa(name, "s", size * (units.seconds_in(unit) or 1))
    return None


def channels_in(
    whole: Channel, shape: tuple[int, ...], take: Callable[[Any], NDArray[Any]], file: str
) -> list[Channel]:
    """The channel of a vector, or those of a matrix along its longer side.

    `whole` has what they share, and `take` loads the values at an index of the array.
    """
    long = sorted((axis for axis, size in enumerate(shape) if size > 1), key=lambda a: -shape[a])
    if not 1 <= len(long) <= 2 or 0 in shape:
        return []
    width = shape[long[1]] if long[1:] else 1
    refuse_size(file, 1, width)
    found: list[Channel] = []
    for place in range(width):
        index = tuple(
            slice(None) if axis == long[0] else place * (axis in long) for axis in range(len(shape))
        )
        name = f"{whole.name}, column {place + 1}" if width > 1 else whole.name
        load, first = partial(take, index), found[0] if found else None
        found.append(replace(whole, name=name, size=shape[long[0]], load=load, first=first))
    return found


def unloaded() -> NDArray[Any]:
    """No values: the `load` of a channel that `channels_in` has yet to split."""
    return np.empty(0)
