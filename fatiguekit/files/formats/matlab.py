"""MATLAB files up to version 7, through scipy. Those of 7.3 are HDF5."""

import struct
import zlib
from collections.abc import Iterator
from functools import lru_cache, partial
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from fatiguekit import limits
from fatiguekit.files.formats import Abscissa, Channel, Channels, Options
from fatiguekit.files.formats._channels import (
    MATLAB_NUMBERS,
    axis_from,
    channels_in,
    is_about_timing,
    is_timing,
)
from fatiguekit.files.formats._libraries import reading

_KIND = "MATLAB"
_COMPRESSED = 15
_MOST_INFLATION = 1032
"""No deflated stream unpacks to more than so many times its size."""


def recognises(head: bytes) -> bool:
    if head.startswith(b"MATLAB") and head[124:128] in (b"\0\x01IM", b"\x01\0MI"):
        return True
    if len(head) < 24:
        return False
    kind, rows, columns, imaginary, letters = struct.unpack("<5i", head[:20])  # version 4
    name = head[20 : 20 + max(letters, 0)]
    is_sound = 0 <= kind <= 52 and min(rows, columns) > 0 and imaginary in (0, 1)
    return is_sound and name.endswith(b"\0") and name[:-1].decode("latin-1").isidentifier()


def read(stream: BinaryIO, file: str, options: Options) -> Channels:
    from scipy import io

    @lru_cache(maxsize=1)
    def variable(name: str) -> Any:
        if places:
            _refuse_large(stream, *places[name], file)
        stream.seek(0)
        return io.loadmat(stream, variable_names=[name])[name]

    def take(name: str, index: Any) -> NDArray[Any]:
        if np.iscomplexobj(values := variable(name)):
            raise ValueError(f"{name} is complex")
        return np.asarray(values[index])

    channels: list[Channel] = []
    unread: list[str] = []
    with reading(file, _KIND):
        elements = list(_elements(stream))
        stream.seek(0)
        variables = io.whosmat(stream)
        places = {header[0]: element for header, element in zip(variables, elements, strict=False)}
        timing = [name for name, shape, _ in variables if is_timing(name) and shape == (1, 1)]
        timing += [name for name, _, kind in variables if is_about_timing(name) and kind == "char"]
        axis = axis_from({name: variable(name) for name in timing})
        for name, shape, kind in variables:
            found: list[Channel] = []
            if kind.startswith(MATLAB_NUMBERS) and not name.startswith("__"):
                found = channels_in(name, shape, partial(take, name), file, unit="", axis=axis)
            elif kind == "struct":
                what = f"Structures in {name} of {file}"
                limits.refuse_above(limits.CHANNELS, np.prod(shape, dtype=float), what, "Split it.")
                found = list(_fields(name, variable(name), axis, file, unread))
            channels += found
            if not found and name not in timing and not name.startswith("__"):
                unread.append(f"{name} ({kind})")
    return Channels(file, _KIND, channels, unread)


def _fields(
    path: str, array: NDArray[Any], axis: Abscissa | None, file: str, unread: list[str]
) -> Iterator[Channel]:
    """The channels in a structure, which takes its unit and its rate from fields so named."""
    for number, record in enumerate(array.ravel(), 1):
        group = f"{path}({number})" if array.size > 1 else path
        fields = {name: np.asarray(record[name]) for name in array.dtype.names or ()}
        own = axis_from(fields) or axis
        words = [v for k, v in fields.items() if k.casefold() in ("unit", "units") and v.size == 1]
        unit = str(words[0].item()) if words and words[0].dtype.kind == "U" else ""
        for name, value in fields.items():
            if value.dtype.names:
                yield from _fields(f"{group}/{name}", value, own, file, unread)
            elif value.dtype.kind in "fiub" and value.size > 1:
                is_axis = name.casefold() in ("t", "time", "f", "freq", "frequency")
                shared = {"unit": "" if is_axis else unit, "group": group, "axis": own}
                yield from channels_in(name, value.shape, value.__getitem__, file, **shared)
            elif not is_timing(name) and name.casefold() not in ("unit", "units"):
                unread.append(f"{group}/{name}")


def _elements(stream: BinaryIO) -> Iterator[tuple[int, int, str]]:
    """Where each variable starts, its bytes if it is compressed or else 0, and the byte order."""
    head = stream.read(128)
    order = "<" if head.endswith(b"IM") else ">"
    while head.startswith(b"MATLAB") and len(tag := stream.read(8)) == 8:
        kind, size = struct.unpack(f"{order}2I", tag)
        yield stream.tell(), size * (kind == _COMPRESSED), order
        stream.seek(size, 1)


def _refuse_large(stream: BinaryIO, start: int, size: int, order: str, file: str) -> None:
    """Refuse a compressed variable whose unpacked size, stated at its start, is too large."""
    if size * _MOST_INFLATION > limits.UNPACKED_BYTES:
        stream.seek(start)
        tag = zlib.decompressobj().decompress(stream.read(min(size, 4096)), 8)
        what, remedy = f"Unpacked bytes of a variable in {file}", "Save a shorter record."
        limits.refuse_above(
            limits.UNPACKED_BYTES, struct.unpack(f"{order}2I", tag)[1], what, remedy
        )
