"""Time histories in the RPC III format of MTS test rigs (.rsp, .drv, .tim).

The header is records of 128 bytes, a key in 32 and a value in 96, in blocks of 512 bytes. The data
follow in groups: so many points of the first channel, then of the second, and so on. The last
group is padded to its full length.
"""

import math
import re
from typing import BinaryIO

import numpy as np

from fatiguekit.check import Array
from fatiguekit.errors import DataWarning, InputError, warn
from fatiguekit.files.faults import refuse_size, unreadable
from fatiguekit.files.formats import Options, Table
from fatiguekit.files.formats.cells import Notation
from fatiguekit.files.formats.layout import build_columns
from fatiguekit.headings import bare_unit

_ORDERS = {"BINARY": "<", "BINARY_IEEE_LITTLE_END": "<", "BINARY_IEEE_BIG_END": ">"}
_TYPES = {"SHORT_INTEGER": "i2", "FLOATING_POINT": "f4"}


def recognises(head: bytes) -> bool:
    return bool(re.match(rb"FORMAT[\0 ]", head)) and head[128:145] == b"NUM_HEADER_BLOCKS"


class _Header:
    """The records of the header, with checked access to their values."""

    def __init__(self, content: bytes, file: str) -> None:
        self.file = file
        self.records = _records(content[:384])
        self.size = 512 * self.count("NUM_HEADER_BLOCKS")
        if self.size > len(content):
            raise self.fault("its header is longer than the file")
        self.records = _records(content[: min(self.size, 128 * self.count("NUM_PARAMS"))])

    def fault(self, problem: str) -> InputError:
        return unreadable(
            f"{self.file} cannot be read as RPC III: {problem}. Export it again, as a binary time "
            "history or as CSV."
        )

    def number(self, key: str) -> float:
        if key not in self.records:
            raise self.fault(f"its header has no {key}")
        value = Notation(certain=False).number(self.records[key])
        if value is None or not math.isfinite(value):
            raise self.fault(f"{key} is {self.records[key]!r}, not a number")
        return value

    def count(self, key: str) -> int:
        value = self.number(key)
        if not 1 <= value < 1e15 or value % 1:
            raise self.fault(f"{key} is {value:g}, which is no possible count")
        return int(value)

    def choice(self, key: str, known: dict[str, str], default: str = "") -> str:
        value = self.records.get(key, default).upper()
        if value not in known:
            raise self.fault(f"{key} is {value!r}, not {' or '.join(known)}")
        return known[value]


def _records(header: bytes) -> dict[str, str]:
    """The value of each key in the header."""

    def text(start: int, size: int) -> str:
        return header[start : start + size].partition(b"\0")[0].decode("cp1252", "replace").strip()

    return {text(at, 32): text(at + 32, 96) for at in range(0, len(header), 128)}


def read(stream: BinaryIO, file: str, options: Options) -> Table:
    content = stream.read()
    header = _Header(content, file)
    header.choice("FILE_TYPE", {"TIME_HISTORY": ""}, "TIME_HISTORY")
    kind = header.choice("DATA_TYPE", _TYPES, "SHORT_INTEGER")
    dtype = np.dtype(header.choice("FORMAT", _ORDERS) + kind)
    channels, group = header.count("CHANNELS"), header.count("PTS_PER_GROUP")
    frame = header.count("PTS_PER_FRAME")
    points = header.count("FRAMES") * frame
    if header.records.get("HALF_FRAMES", "0") not in ("0", ""):
        raise header.fault("it has half frames, which are not supported")
    groups = -(-points // group)
    needed, held = groups * channels * group * dtype.itemsize, len(content) - header.size
    if not needed <= held < needed + max(512, needed // groups):
        raise header.fault(f"its header describes {needed:,} bytes of data, but it has {held:,}")
    if "SAMPLES" in header.records:  # some writers say where the padding of the last frame starts
        points = min(points, header.count("SAMPLES"))
    step = header.number("DELTA_T")
    if not 1e-30 < step < 1e30:
        raise header.fault(f"DELTA_T is {step:g}, which is no possible time step")
    refuse_size(file, points, channels)

    stored = np.frombuffer(content, dtype, needed // dtype.itemsize, header.size)
    headings, cells = [], []
    for channel in range(1, channels + 1):
        key = f"SCALE.CHAN_{channel}"
        scale = header.number(key) if kind == "i2" else 1.0
        if kind == "f4" and key in header.records and header.number(key) != 1:
            warn(
                DataWarning,
                f"{file} holds floats, which are read as they are, but {key} is not 1. Check the "
                "size of that channel against the program that wrote it.",
                code="unapplied-scale",
            )
        with np.errstate(invalid="ignore", over="ignore"):
            values = stored.reshape(groups, channels, group)[:, channel - 1].astype(np.float64)
            cells.append(values.ravel()[:points] * scale)
        name = header.records.get(f"DESC.CHAN_{channel}") or f"channel {channel}"
        unit = bare_unit(header.records.get(f"UNITS.CHAN_{channel}", ""))
        headings.append(f"{name} ({unit})" if unit else name)
    read_as = {"Format": "RPC III"}
    if "SAMPLES" not in header.records and (padding := _padding(cells, max(frame, group))):
        points -= padding
        cells = [values[:points] for values in cells]
        read_as["Padding"] = f"{padding:,} zeros that fill the last frame are left off"
    columns = build_columns(file, headings, cells, range(1, points + 1), Notation())
    return Table(file, "RPC III", columns, read_as, sample_rate_hz=1 / step)


def _padding(channels: list[Array], frame: int) -> int:
    """The number of zeros that end every channel abruptly, in less than a frame.

    A drive signal that fades out, or one that rests at zero elsewhere too, has none.
    """
    silent = np.logical_and.reduce([values[-frame:] == 0 for values in channels])
    count = int(np.argmin(silent[::-1]))
    if not count:
        return 0
    records = [values[:-count] for values in channels]
    if count < 3:  # by chance, unless zero is out of a channel's range
        return count * any(values.min() > 0 or values.max() < 0 for values in records)
    fades = all(np.abs(values[-5:]).max() <= 0.02 * np.abs(values).max() for values in records)
    rests = np.logical_and.reduce([values == 0 for values in records]).mean() > 0.05
    return 0 if fades or rests else count
