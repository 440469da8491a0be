"""ASAM MDF 3 and 4, through asammdf. Attachments and bus databases are never opened."""

import re
import traceback
from contextlib import ExitStack, suppress
from functools import lru_cache, partial
from typing import Any, BinaryIO, cast

import numpy as np
from numpy.typing import NDArray

from fatiguekit import limits
from fatiguekit.files.faults import unsupported
from fatiguekit.files.formats import Abscissa, Channel, Channels, Options
from fatiguekit.files.formats._libraries import import_library, reading

_KIND = "ASAM MDF"
_TIME = 1
_ARITHMETIC = re.compile(
    r"(?:[\d\s.+\-/()eE]|\*(?!\*)|X1?(?:\s*\*\*)?|abs|sqrt|exp|log|sin|cos|tan){1,300}", re.I
)


def recognises(head: bytes) -> bool:
    return bool(re.match(rb"(MDF     |UnFinMF )[234]\.", head))


def read(stream: BinaryIO, file: str, options: Options) -> Channels:
    asammdf = import_library("asammdf", "asammdf", file, "an ASAM MDF file")
    channels, unread = [], []
    with ExitStack() as held, reading(file, _KIND):
        source = getattr(stream, "name", stream)  # from a path it is several times as fast
        mdf = held.enter_context(_open(asammdf, source))
        signal = lru_cache(maxsize=1)(partial(_signal, mdf, file))

        def part(group: int, index: int, which: int) -> NDArray[Any]:
            return signal(group, index)[which]

        for number, group in enumerate(mdf.groups):
            master, size = mdf.masters_db.get(number), group.channel_group.cycles_nr
            title = getattr(group.channel_group, "acq_name", "") or f"group {number + 1}"
            for index, channel in enumerate(group.channels):
                if index == master:
                    continue
                if not size or group.channel_dependencies[index]:
                    unread.append(channel.name)
                    continue
                axis = None
                if master is not None:
                    clock = group.channels[master]
                    timed = getattr(clock, "sync_type", _TIME) == _TIME
                    unit = "s" if timed else _unit(clock) or "no unit of time"
                    axis = Abscissa(clock.name, unit, load=partial(part, number, index, 1))
                load = partial(part, number, index, 0)
                channels.append(Channel(channel.name, _unit(channel), size, load, title, axis))
        return Channels(file, f"{_KIND} {mdf.version}", channels, unread, held=held.pop_all())


def _open(asammdf: Any, source: str | BinaryIO) -> Any:
    """Open the file. If that fails, close the half-built reader, or it complains when collected."""
    try:
        return asammdf.MDF(source, process_bus_logging=False)
    except Exception as error:
        for frame, _ in traceback.walk_tb(error.__traceback__):
            if type(reader := frame.f_locals.get("self")).__name__ == "MDF4":
                vars(reader).setdefault("_file", None)
                with suppress(Exception):
                    cast(Any, reader).close()
        raise


def _unit(channel: Any) -> str:
    return str(getattr(channel, "unit", "") or getattr(channel.conversion, "unit", "") or "")


def _signal(mdf: Any, file: str, number: int, index: int) -> tuple[NDArray[Any], NDArray[Any]]:
    """A channel's physical values, with NaN where the file marks them invalid, and its time."""
    group = mdf.groups[number]
    for place in {index, mdf.masters_db.get(number, index)}:
        _refuse_unsafe_formula(group.channels[place].conversion, group.channels[place].name, file)
        if mdf.version >= "4":
            group.channels[place].attachment = None  # it may name another file, to be read with it
    largest = max(
        (block.original_size or 0 for block in group.get_data_blocks() if block.block_type),
        default=0,
    )
    what = f"Unpacked bytes in one block of {file}"
    limits.refuse_above(limits.UNPACKED_BYTES, largest, what, "Export it without compression.")
    extra = {"ignore_invalidation_bits": True} if mdf.version >= "4" else {}
    found = mdf.get(group=number, index=index, **extra)
    values = found.samples
    if found.invalidation_bits is not None and values.dtype.kind in "fiu":
        values = np.where(found.invalidation_bits, np.nan, values)
    return values, found.timestamps


def _refuse_unsafe_formula(conversion: Any, name: str, file: str, depth: int = 0) -> None:
    """Refuse a conversion formula that is more than arithmetic, since asammdf evaluates it."""
    formula = getattr(conversion, "formula", "")
    if depth > 20 or (formula and not _ARITHMETIC.fullmatch(formula)):
        raise unsupported(
            f"{file}: channel {name!r:.60} is converted by the formula {formula!r:.60}, which is "
            "more than arithmetic and is not run. Export the physical values."
        )
    for inner in (getattr(conversion, "referenced_blocks", None) or {}).values():
        if not isinstance(inner, bytes):
            _refuse_unsafe_formula(inner, name, file, depth + 1)
