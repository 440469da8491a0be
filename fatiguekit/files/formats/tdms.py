"""NI TDMS, through npTDMS. Scaling is applied, and no index file beside it is opened."""

from functools import partial
from typing import Any, BinaryIO

from fatiguekit.errors import DataWarning, InputError, warn
from fatiguekit.files.formats._channels import Axis, Channel, Channels, holds_of
from fatiguekit.files.formats._libraries import library, reading
from fatiguekit.files.formats._table import Options

OPTIONS = ()
_KIND = "NI TDMS"
_SCALES = {"Linear", "Polynomial", "Table", "Strain", "RTD", "Thermistor", "Thermocouple"}
_SCALES |= {"Add", "Subtract", "AdvancedAPI"}


def recognises(head: bytes) -> bool:
    return head.startswith(b"TDSm")


def read(stream: BinaryIO, file: str, options: Options) -> Channels:
    nptdms = library("nptdms", "npTDMS", file, "an NI TDMS file")
    channels, others = [], []
    with reading(file, _KIND):
        opened = nptdms.TdmsFile.open(stream)
        for group in opened.groups():
            for one in group.channels():
                if not len(one) or not (holds := holds_of(one.dtype)):
                    others.append(f"{group.name}/{one.name}")
                    continue
                about = one.properties
                unit = str(about.get("unit_string") or about.get("NI_UnitDescription") or "")
                load = partial(_values, one, [about, group.properties, opened.properties], file)
                channels.append(
                    Channel(one.name, unit, len(one), load, group.name, _axis(about), holds)
                )
        if opened.file_status.incomplete_final_segment:
            warn(DataWarning, f"{file} is cut short: its last segment is incomplete.")
    return Channels(file, _KIND, channels, others)


def _values(channel: Any, properties: list[dict[str, Any]], file: str) -> Any:
    """npTDMS gives the raw numbers where it does not know the scale."""
    for about in properties:
        kinds = {value for key, value in about.items() if key.endswith("]_Scale_Type")}
        if about.get("NI_Scaling_Status") != "scaled" and (unknown := kinds - _SCALES):
            raise InputError(
                f"{file}: channel {channel.name!r:.60} has a scale of the type "
                f"{unknown.pop()!r:.40}, which cannot be applied. Export the scaled values."
            )
    return channel[:]


def _axis(about: dict[str, Any]) -> Axis | None:
    step = float(about.get("wf_increment", 0))
    name, unit = str(about.get("wf_xname", "")), str(about.get("wf_xunit_string", ""))
    # LabVIEW writes a step of 1 for a waveform that was never given one.
    if not 1e-30 < step < 1e30 or (step == 1 and not unit):
        return None
    unit = unit or ("Hz" if "freq" in name.casefold() else "s")
    return Axis(name or "wf_increment", unit, step, float(about.get("wf_start_offset", 0)))
