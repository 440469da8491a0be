"""Named arrays as channels: what MATLAB and HDF5 files have in common."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fatiguekit import units
from fatiguekit.files.formats import _layout
from fatiguekit.files.formats._channels import Axis, Channel

_RATES = {"fs", "samplerate", "sampleratehz", "samplingrate", "samplingratehz", "samplingfrequency"}
_STEPS = {"dt", "deltat", "timestep", "sampleinterval", "samplinginterval", "wfincrement"}


def _key(name: str) -> str:
    return "".join(filter(str.isalnum, name.casefold()))


def is_timing(name: str) -> bool:
    return _key(name) in _RATES | _STEPS


def is_about_timing(name: str) -> bool:
    """A rate or a time step, or its unit, as in `dt_unit`."""
    return is_timing(_key(name).removesuffix("units").removesuffix("unit"))


def _unit_of(name: str, values: Mapping[str, Any]) -> str:
    for key, value in values.items():
        if _key(key) in (f"{_key(name)}unit", f"{_key(name)}units") and np.size(value) == 1:
            word = np.ravel(value)[0]
            return word.decode(errors="replace") if isinstance(word, bytes) else str(word)
    return ""


def axis_from(values: Mapping[str, Any]) -> Axis | None:
    """The time that a single number states, if its name is that of a rate or a time step."""
    for name, value in values.items():
        number = np.asarray(value)
        if is_timing(name) and number.size == 1 and number.dtype.kind in "fiu":
            size = float(number.item())
            if 1e-30 < size < 1e30:
                unit = _unit_of(name, values)
                if _key(name) in _RATES:
                    return Axis(name, "s", 1 / (size * (units.hertz_in(unit) or 1)))
                return Axis(name, "s", size * (units.seconds_in(unit) or 1))
    return None


def channels_in(
    whole: Channel, shape: tuple[int, ...], take: Callable[[Any], NDArray[Any]], file: str
) -> list[Channel]:
    """A vector, or the lines of a matrix along its longer side. `take` is given an index."""
    long = sorted((axis for axis, size in enumerate(shape) if size > 1), key=lambda a: -shape[a])
    if not 1 <= len(long) <= 2 or 0 in shape:
        return []
    width = shape[long[1]] if long[1:] else 1
    _layout.refuse_size(file, 1, width)
    found: list[Channel] = []
    for place in range(width):
        index = tuple(
            slice(None) if axis == long[0] else place * (axis in long) for axis in range(len(shape))
        )
        found.append(
            replace(
                whole,
                name=f"{whole.name}, column {place + 1}" if width > 1 else whole.name,
                size=shape[long[0]],
                load=partial(take, index),
                first=found[0] if found else None,
            )
        )
    return found


def unloaded() -> NDArray[Any]:
    """What the `whole` of `channels_in` holds before it is parted."""
    return np.empty(0)
