"""HDF5, and so MATLAB 7.3 and NetCDF-4, through h5py.

Only what the file itself stores is read: no link is followed, and no virtual or external dataset
or filter plug-in is used.
"""

import math
from collections.abc import Iterator
from contextlib import ExitStack
from functools import partial
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from fatiguekit import limits
from fatiguekit.files.faults import unreadable, warn_about
from fatiguekit.files.formats import Abscissa, Channel, Channels, Options
from fatiguekit.files.formats._channels import (
    MATLAB_NUMBERS,
    as_word,
    axis_from,
    channels_in,
    is_about_timing,
    is_timing,
)
from fatiguekit.files.formats._libraries import import_library, reading

_MARK = b"\x89HDF\r\n\x1a\n"
_FILTERS = {1, 2, 3, 4, 5, 6, 32000}
"""The filters built into HDF5 and h5py."""
_UNITS = ("unit", "units", "unit_string")
_SCALINGS = {"gain": 1, "scale": 1, "slope": 1, "factor": 1, "sensitivity": 1, "offset": 0}


def recognises(head: bytes) -> bool:
    return any(head.startswith(_MARK, start) for start in (0, 512, 1024, 2048))


def read(stream: BinaryIO, file: str, options: Options) -> Channels:
    kind = "MATLAB 7.3" if stream.read(6) == b"MATLAB" else "HDF5"
    h5py = import_library(
        "h5py", "h5py", file, "a MATLAB 7.3 file" if kind != "HDF5" else "an HDF5 file"
    )
    channels: list[Channel] = []
    unread = []
    with ExitStack() as held, reading(file, kind):
        root = held.enter_context(h5py.File(stream, "r"))
        for group, name, dataset, axis in _datasets(h5py, root, "", None, set()):
            found = [] if dataset is None else _channels(group, name, dataset, axis, file)
            channels += found
            limits.refuse_above(limits.CHANNELS, len(channels), f"Channels in {file}", "Split it.")
            if not found and not is_timing(name):
                outside = " (stored outside the file, or by a plug-in)" * (dataset is None)
                unread.append(f"{group}/{name}".lstrip("/") + outside)
        return Channels(file, kind, channels, unread, held=held.pop_all())


def _datasets(
    h5py: Any, group: Any, path: str, axis: Abscissa | None, seen: set[Any]
) -> Iterator[tuple[str, str, Any, Abscissa | None]]:
    """Each dataset with its group's time step, or None for one that is not the file's own."""
    seen.add(group.id)
    items: dict[str, Any] = {}
    for name in group:
        link = group.get(name, getlink=True)
        if not name.startswith("#") and not isinstance(link, h5py.SoftLink):
            item = group[name] if isinstance(link, h5py.HardLink) else None
            items[name] = (
                None if isinstance(item, h5py.Dataset) and not _is_self_contained(item) else item
            )
    scalars = {
        name: item[()]
        for name, item in items.items()
        if is_timing(name) and isinstance(item, h5py.Dataset) and item.size == 1
    }
    for name in list(scalars):
        scalars |= {
            f"{name}_unit": v for k, v in items[name].attrs.items() if k.casefold() in _UNITS
        }
    axis = axis_from(_timing_attributes(group) | scalars) or axis
    for name, item in items.items():
        if item is None or isinstance(item, h5py.Dataset):
            yield path, name, item, axis
        elif isinstance(item, h5py.Group) and item.id not in seen:
            yield from _datasets(h5py, item, f"{path}/{name}".lstrip("/"), axis, seen)


def _is_self_contained(dataset: Any) -> bool:
    """Whether a dataset can be read without any other file or a plug-in."""
    properties = dataset.id.get_create_plist()
    filters = {properties.get_filter(index)[0] for index in range(properties.get_nfilters())}
    return not dataset.is_virtual and not dataset.external and filters <= _FILTERS


def _timing_attributes(item: Any) -> dict[str, Any]:
    return {name: item.attrs[name] for name in item.attrs if is_about_timing(name)}


def _channels(
    group: str, name: str, dataset: Any, axis: Abscissa | None, file: str
) -> list[Channel]:
    """The channels in one dataset: one for each field and each column."""
    attributes, dtype = dataset.attrs, dataset.dtype
    if not as_word(attributes.get("MATLAB_class", "double")).startswith(MATLAB_NUMBERS):
        return []
    if "MATLAB_empty" in attributes or dtype.names == ("real", "imag") or not dataset.shape:
        return []
    unit = next((as_word(attributes[key]) for key in attributes if key.casefold() in _UNITS), "")
    unit = unit.partition(" since ")[0]
    axis = axis_from(_timing_attributes(dataset)) or axis
    found = []
    for field in dtype.names or [None]:
        kind = dtype[field] if field else dtype
        text = kind.kind == "S" or (kind.metadata or {}).get("vlen") in (str, bytes)
        if kind.kind in "fiub" or text:
            where = f"{group}/{name}".lstrip("/") if field else group
            holds = "text" if text else "numbers"
            shared = {"unit": unit, "group": where, "axis": axis, "holds": holds}
            take = partial(_load, dataset, field, file)
            found += channels_in(field or name, dataset.shape, take, file, **shared)
    return found


def _load(dataset: Any, field: str | None, file: str, index: Any) -> NDArray[Any]:
    """The values at `index`, scaled and with holes where the attributes of NetCDF say so."""
    size = dataset.dtype[field].itemsize if field else dataset.dtype.itemsize
    needed = max(
        math.prod(dataset.chunks or ()) * dataset.dtype.itemsize, size * max(dataset.shape)
    )
    what = f"Unpacked bytes of {dataset.name} in {file}"
    limits.refuse_above(limits.UNPACKED_BYTES, needed, what, "Save a shorter record.")
    if not dataset.id.get_storage_size():
        raise unreadable(f"{file}: no values were ever written to {dataset.name!r:.60}.")
    values, attributes = (dataset.fields(field) if field else dataset)[index], dataset.attrs
    if values.dtype.kind in "fiu":
        for key in attributes:
            if key.casefold() in _SCALINGS and np.any(attributes[key] != _SCALINGS[key.casefold()]):
                warn_about(
                    file,
                    f"{dataset.name!r:.60} has the attribute {key}, which is not applied. "
                    "If its values are raw, scale them first.",
                    code="unapplied-scale",
                )
        for key in {"_FillValue", "missing_value"} & set(attributes):
            values = np.where(np.isin(values, attributes[key]), np.nan, values)
        if "scale_factor" in attributes or "add_offset" in attributes:
            scale = np.float64(attributes.get("scale_factor", 1))
            values = values * scale + attributes.get("add_offset", 0)
    return np.asarray(values)
