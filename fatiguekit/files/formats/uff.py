"""Histories and spectra in the Universal File Format's datasets 58 and 58b, through pyuff."""

import re
from contextlib import ExitStack
from functools import lru_cache, partial
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from fatiguekit.errors import DataWarning, warn
from fatiguekit.files.faults import unreadable, unsupported
from fatiguekit.files.formats import Abscissa, Channel, Channels, Options
from fatiguekit.files.formats._libraries import import_library, path_of, reading

_KIND = "UFF 58"
_GENERAL, _TIME_RESPONSE, _AUTO_SPECTRUM, _DENSITY = 0, 1, 2, 9
_OTHER_FUNCTIONS = {3: "cross spectrum", 4: "frequency response", 6: "coherence", 12: "spectrum"}
_ABSCISSAS = {17: "s", 18: "Hz", 19: "rpm"}
_DIRECTIONS = ("", "X", "Y", "Z", "RX", "RY", "RZ")


def recognises(head: bytes) -> bool:
    """Whether it starts as a UFF does. A column of whole numbers may start with −1 too."""
    start = re.match(rb"\s*?    -1 *\r?\n[ \d]{5}\d(b| *\r?\n)", head)
    return bool(start and re.search(rb"[A-Za-z]|\d +[-\d]", head))


def read(stream: BinaryIO, file: str, options: Options) -> Channels:
    pyuff = import_library("pyuff", "pyuff", file, "a Universal File (UFF)")
    channels, unread = [], []
    stream.seek(max(stream.seek(0, 2) - 4096, 0))
    if not stream.read().rstrip(b" \t\r\n\0\x1a").endswith(b"-1"):
        raise unreadable(f"{file} is cut short: its last dataset does not end. Export it again.")
    stream.seek(0)
    with ExitStack() as held, reading(file, _KIND):
        uff = pyuff.UFF(held.enter_context(path_of(stream)))
        whole = lru_cache(maxsize=1)(uff.read_sets)
        content = lru_cache(maxsize=1)(lambda: (stream.seek(0), stream.read())[1])

        def label(text: str) -> str:
            text = _as_windows_text(text, content()) if "\ufffd" in text else text
            return "" if text.strip().upper() == "NONE" else text.strip()

        def part(number: int, key: str, name: str) -> NDArray[Any]:
            return _values(whole(number), key, f"{file}, {name!r}")

        for number, kind in enumerate(uff.get_set_types()):
            if kind != 58:
                unread.append(f"dataset {kind}")
                continue
            header = uff.read_sets(number, header_only=True)
            name, function = label(header["id1"]) or f"function {number + 1}", header["func_type"]
            if function not in (_GENERAL, _TIME_RESPONSE, _AUTO_SPECTRUM, _DENSITY):
                unread.append(f"{name} ({_OTHER_FUNCTIONS.get(function, f'of type {function}')})")
                continue
            usual = {_GENERAL: "", _TIME_RESPONSE: "s"}.get(function, "Hz")
            axis_unit = label(header["abscissa_axis_units_lab"])
            axis_unit = axis_unit or _ABSCISSAS.get(header["abscissa_spec_data_type"], usual)
            axis = Abscissa("abscissa", axis_unit, load=partial(part, number, "x", name))
            if header["abscissa_spacing"] and header["abscissa_inc"] > 0:
                axis = Abscissa(
                    "abscissa", axis_unit, header["abscissa_inc"], header["abscissa_min"]
                )
            unit = label(header["ordinate_axis_units_lab"])
            load = partial(part, number, "data", name)
            point = label(header["rsp_ent_name"]) or _point_name(
                header["rsp_node"], header["rsp_dir"]
            )
            channels.append(Channel(name, unit, header["num_pts"], load, point, axis))
        return Channels(file, _KIND, channels, list(dict.fromkeys(unread)), held=held.pop_all())


def _point_name(node: int, direction: int) -> str:
    axis = _DIRECTIONS[abs(direction)] if abs(direction) < len(_DIRECTIONS) else ""
    return f"{node}{'-' if direction < 0 else '+'}{axis}" if axis else str(node or "")


def _as_windows_text(text: str, content: bytes) -> str:
    """The label with its bytes that are not UTF-8, as in g²/Hz, which pyuff loses."""
    pattern = rb"[\x80-\xff]{1,3}".join(re.escape(part.encode()) for part in text.split("\ufffd"))
    found = re.search(rb"(?<=\s)" + pattern + rb"(?=\s)", content)
    return found[0].decode("cp1252", "replace") if found else text


def _values(function: dict[str, Any], key: str, where: str) -> NDArray[Any]:
    """The real abscissa or ordinate of one function, for a `key` of "x" or "data"."""
    values = np.asarray(function[key][: function["num_pts"]])  # the last row may be padded
    if np.iscomplexobj(values) and np.abs(values.imag).max() > 1e-6 * np.abs(values.real).max():
        raise unsupported(f"{where} is complex. Export a time history or a power spectral density.")
    unit = function["ordinate_axis_units_lab"].strip().upper()
    if key == "data" and function["func_type"] == _AUTO_SPECTRUM and unit in ("", "NONE"):
        warn(
            DataWarning,
            f"{where} is an auto spectrum with no unit, which may be power and not a density. "
            "Export the power spectral density.",
            code="not-a-density",
        )
    return values.real
