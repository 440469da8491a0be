"""NI TDMS, through npTDMS. Scaling is applied, and no index file beside it is opened."""

from functools import partial
from typing import Any, BinaryIO

from fatiguekit.errors import DataWarning, warn
from fatiguekit.files.faults import unsupported
from fatiguekit.files.formats import Abscissa, Channel, Channels, Options
from fatiguekit.files.formats._libraries import import_library, reading

_KIND = "NI TDMS"
_SCALES = {"Linear", "Polynomial", "Table", "Strain", "RTD", "Thermistor", "Thermocouple"}
_SCALES |= {"Add", "Subtract", "AdvancedAPI"}
_HOLDS = dict.fromkeys("fiub", "numbers") | dict.fromkeys("OSU", "text") | {"M": "dates"}
"""What a channel holds, by the kind of its numpy type."""


def recognises(head: bytes) -> bool:
    return head.startswith(b"TDSm")


def read(stream: BinaryIO, file: str, options: Options) -> Channels:
    nptdms = import_library("nptdms", "npTDMS", file, "an NI TDMS file")
    channels, unread = [], []
    with reading(file, _KIND):
        opened = nptdms.TdmsFile.open(stream)
        for group in opened.groups():
            for channel in group.channels():
                if not len(channel) or not (holds := _HOLDS.get(channel.dtype.kind)):
                    unread.append(f"{group.name}/{channel.name}")
                    continue
                own = channel.properties
                unit = str(own.get("unit_string") or own.get("NI_UnitDescription") or "")
                load = partial(_values, channel, [own, group.properties, opened.properties], file)
                channels.append(
                    Channel(channel.name, unit, len(channel), load, group.name, _axis(own), holds)
                )
        if opened.file_status.incomplete_final_segment:
            warn(
                DataWarning,
                f"{file} is cut short: its last segment is incomplete.",
                code="truncated-file",
            )
    return Channels(file, _KIND, channels, unread)


def _values(channel: Any, properties: list[dict[str, Any]], file: str) -> Any:
    """The scaled values. An unknown scale is refused, since npTDMS would give raw numbers."""
    for own in properties:
        kinds = {value for key, value in own.items() if key.endswith("]_Scale_Type")}
        if own.get("NI_Scaling_Status") != "scaled" and (unknown := kinds - _SCALES):
            raise unsupported(
                f"{file}: channel {channel.name!r:.60} has a scale of the type "
                f"{unknown.pop()!r:.40}, which cannot be applied. Export the scaled values."
            )
    return channel[:]


def _axis(own: dict[str, Any]) -> Abscissa | None:
    """The time or frequency steps that a waveform's properties state, if any."""
    step = float(own.get("wf_increment", 0))
    name, unit = str(own.get("wf_xname", "")), str(own.get("wf_xunit_string", ""))
    # LabVIEW writes a step of 1 for a waveform that was never given one.
    if not 1e-30 < step < 1e30 or (step == 1 and not unit):
        return None
    unit = unit or ("Hz" if "freq" in name.casefold() else "s")
    return Abscissa(name or "wf_increment", unit, step, float(own.get("wf_start_offset", 0)))
