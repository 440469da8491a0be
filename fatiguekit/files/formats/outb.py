"""OpenFAST's binary output (.outb), through openfast-io.

The format has no mark, so it is known by a header that holds together. It stores row by row, so
all channels are loaded.
"""

import struct
from functools import partial
from typing import BinaryIO

import numpy as np

from fatiguekit import limits
from fatiguekit.files.faults import unreadable
from fatiguekit.files.formats import Abscissa, Channel, Channels, Options
from fatiguekit.files.formats._libraries import import_library, path_of, reading

_KIND = "OpenFAST binary output"
_WITH_TIME, _UNCOMPRESSED, _NAME_LENGTH = 1, 3, 4


def _sizes(head: bytes) -> tuple[int, int, int, int, int]:
    """The version, the length of a name, the channels, the steps, and where the scales end."""
    version, letters = struct.unpack_from("<2h", head)
    start = 4 if version == _NAME_LENGTH else 2
    channels, steps = struct.unpack_from("<2i", head, start)
    end = start + 24 + 8 * channels * (version != _UNCOMPRESSED)
    return version, letters if version == _NAME_LENGTH else 10, channels, steps, end


def recognises(head: bytes) -> bool:
    if len(head) < 50:
        return False
    version, letters, channels, steps, _ = _sizes(head)
    return 1 <= version <= 4 and 0 < letters <= 200 and 0 < channels < 2**16 and steps > 0


def read(stream: BinaryIO, file: str, options: Options) -> Channels:
    version, letters, channels, steps, end = _sizes(stream.read(50))
    stream.seek(end)
    description = int.from_bytes(stream.read(4), "little")
    row = channels * (8 if version == _UNCOMPRESSED else 2) + 4 * (version == _WITH_TIME)
    needed = end + 4 + description + 2 * letters * (channels + 1) + steps * row
    if needed > (size := stream.seek(0, 2)):
        raise unreadable(
            f"{file} starts as {_KIND} of {needed:,} bytes, but has {size:,}. It is cut short, or "
            "of a format that is not read. Export it again, or as text."
        )
    remedy = "Write fewer channels, or text output."
    limits.refuse_above(limits.OUTB_CELLS, steps * channels, f"Cells in {file}", remedy)
    reader = import_library("openfast_io.FAST_output_reader", "openfast-io", file, _KIND)
    with reading(file, _KIND), path_of(stream) as path, np.errstate(all="ignore"):
        data, header, _ = reader.load_binary_output(path)
    names, units = header["attribute_names"], header["attribute_units"]
    axis = Abscissa(names[0], units[0], load=data[:, 0].copy)
    found = [
        Channel(name, unit, steps, partial(np.array, data[:, place]), axis=axis if place else None)
        for place, (name, unit) in enumerate(zip(names, units, strict=True))
    ]
    return Channels(file, _KIND, found)
