"""LabVIEW measurement files (.lvm), through lvm_read, whose cache of pickles is never used."""

import re
from functools import partial
from typing import Any, BinaryIO

import numpy as np

from fatiguekit.files.faults import refuse_size, unsupported, warn_about
from fatiguekit.files.formats import Abscissa, Channel, Channels, Options
from fatiguekit.files.formats._libraries import import_library, reading
from fatiguekit.files.formats.text.decoding import TextFile

OPTIONS = ("encoding",)
_KIND = "LabVIEW measurement"


def recognises(head: bytes) -> bool:
    return bool(re.match(rb"\W{0,4}LabVIEW Measurement[\t,\r\n]", head.replace(b"\0", b"")))


def read(stream: BinaryIO, file: str, options: Options) -> Channels:
    lvm_read = import_library("lvm_read", "lvm-read", file, "a LabVIEW measurement file")
    text = TextFile(stream, options.encoding, file)
    content = text.stream.read().rstrip(b"\r\n\t \x1a")
    lines = [line.rstrip(" ") + "\n" for line in text.lines(content, 1)]
    separator = "," if any(line.startswith("Separator,") for line in lines[:20]) else "\t"
    refuse_size(file, len(lines), max(line.count(separator) for line in lines))
    with reading(file, _KIND):
        whole = lvm_read.read_lines(lines, separator=separator)
        segments = [whole[number] for number in range(whole["Segments"])]
        first = segments[0]
        for key in ("Channel names", "Y_Unit_Label", "Delta_X"):
            if any(str(segment.get(key)) != str(first.get(key)) for segment in segments):
                raise unsupported(
                    f"{file} has segments that differ in {key}. Save each in a file of its own."
                )
        channels = _channels(first, np.concatenate([segment["data"] for segment in segments]))
    notes = {"Segments": f"{len(segments):,}, joined"} if segments[1:] else {}
    if notes and "X_Value" not in first["Channel names"]:
        warn_about(
            file,
            f"{len(segments):,} segments are joined end to end. With no time column, a "
            "pause between them would not show.",
            code="joined-segments",
        )
    return Channels(file, _KIND, channels, notes=notes)


def _channels(segment: dict[str, Any], data: Any) -> list[Channel]:
    """The channels of the data. A header entry stands above its own column, less the first."""
    names = segment["Channel names"]
    timed = names[0] == "X_Value"

    def entry(key: str, place: int, default: Any) -> Any:
        return [*segment.get(key, ()), *[default] * len(names)][place - timed] or default

    channels, clock = [], None
    for place, name in enumerate(names[: data.shape[1]]):
        filled = np.flatnonzero(~np.isnan(data[:, place]))
        if name == "X_Value":
            clock = place
        elif name != "Comment" and filled.size:
            size = int(filled[-1]) + 1
            axis_unit = "Hz" if entry("X_Dimension", place, "").startswith("Freq") else "s"
            axis_unit = entry("X_Unit_Label", place, axis_unit)
            step, start = entry("Delta_X", place, np.nan), entry("X0", place, 0.0)
            axis = Abscissa("Delta_X", axis_unit, step, start) if step > 0 else None
            if clock is not None:
                axis = Abscissa("X_Value", axis_unit, load=partial(np.array, data[:size, clock]))
            load = partial(np.array, data[:size, place])
            channels.append(Channel(name, entry("Y_Unit_Label", place, ""), size, load, axis=axis))
    return channels
