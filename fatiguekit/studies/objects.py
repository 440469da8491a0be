"""The library's own objects, and pandas tables, as the tables of a study.

A curve becomes keys. Data become a file held in memory, which then goes the way of any file, and
whose name holds its checksum.
"""

import hashlib
import io
import os
from dataclasses import asdict
from typing import Any

import numpy as np

from fatiguekit import limits
from fatiguekit.display import Plottable
from fatiguekit.errors import InputError
from fatiguekit.files.blocks import Blocks
from fatiguekit.files.formats import frames
from fatiguekit.files.source import Upload, is_frame
from fatiguekit.loads.cycles import Cycles
from fatiguekit.loads.history import History
from fatiguekit.loads.spectrum import Spectrum
from fatiguekit.material.curve import SNCurve
from fatiguekit.material.mean_stress import MeanStressCorrection
from fatiguekit.material.sn_fit import SNFit
from fatiguekit.material.sn_tests import SNTests
from fatiguekit.reliability.life_data.sample import Sample
from fatiguekit.units import conversion

_PLACES: dict[type, tuple[str, ...]] = {
    History: ("history", "load"),
    Spectrum: ("spectrum", "load"),
    Cycles: ("blocks", "load"),
    SNTests: ("tests",),
    SNFit: ("tests",),
    Sample: ("sample", "lives"),
    SNCurve: ("curve",),
    MeanStressCorrection: ("mean_stress",),
}
_TABLES = {table for tables in _PLACES.values() for table in tables}
_TABLES |= {"usage", "paths", "share_table", "hot_spot_table", "material", "related"}


def plain_data(data: dict[str, Any]) -> tuple[dict[str, Any], dict[str, Upload]]:
    """A study's data as TOML could hold it, and the files that stand for its objects."""
    held: dict[str, Upload] = {}

    def plain(key: str, value: Any) -> Any:
        if is_frame(value) and key not in _TABLES:
            value = _listed(value)
        value = {"file": value} if _is_an_object(value) else value
        if isinstance(value, dict):
            given = {k: item for k, item in value.items() if item is not None}
            if _is_an_object(given.get("file")):
                given = _keys_of(given.pop("file"), key, given, data, held)
            return {k: plain(k, item) for k, item in given.items() if item is not None}
        if isinstance(value, list | tuple):
            return [plain(key, item) for item in value]
        if isinstance(value, os.PathLike):
            return os.fspath(value)
        return value.tolist() if hasattr(value, "tolist") else value

    return plain("", data), held


def _listed(frame: Any) -> list[Any]:
    """Under a key that takes a list, a Series is its values and a DataFrame its rows."""
    if frame.ndim == 1:
        return list(frame.tolist())
    return [{k: v for k, v in row.items() if v == v} for row in frame.to_dict("records")]


def _is_an_object(value: Any) -> bool:
    return isinstance(value, (*_PLACES, Blocks)) or is_frame(value)


def _keys_of(
    item: Any, table: str, given: dict[str, Any], study: dict[str, Any], held: dict[str, Upload]
) -> dict[str, Any]:
    """The table for an object, with the keys that the user has `given` beside it."""
    item = item.cycles if isinstance(item, Blocks) else item
    kind, places = next(((k, p) for k, p in _PLACES.items() if isinstance(item, k)), (None, ()))
    if kind is SNTests and study.get("kind") == "risk":
        places = ("material", "related")
    if kind is SNCurve and study.get("kind") != "assessment":
        raise InputError("Only an assessment takes an SNCurve. Give this study its own keys.")
    if kind and table not in places:
        raise InputError(f'A study takes this object as "{places[0]}", not as "{table}".')
    if isinstance(item, SNCurve):
        curve = item.scaled(conversion(item.unit, str(study.get("unit", "")), "the study"))
        return {k: v for k, v in asdict(curve).items() if k != "unit" and v} | given
    if isinstance(item, MeanStressCorrection):
        return asdict(item) | given
    suffix, content, keys = _as_a_file(item, table, given)
    what, remedy = f"Bytes of the {table} in memory", "Save it with numpy.save, and name that file."
    limits.refuse_above(limits.UPLOAD_BYTES, len(content), what, remedy)
    name = f"{table}-{hashlib.sha256(content).hexdigest()[:8]}.{suffix}"
    held[name] = Upload(f'Object "{table}"', content)
    holds = {"holds": places[0]} if table == "load" and places else {}
    return {"file": name, **holds, **keys, **given}


def _as_a_file(item: Any, table: str, given: dict[str, Any]) -> tuple[str, bytes, dict[str, Any]]:
    """The extension, the content, and the keys by which it reads back as the same object."""
    if isinstance(item, History):
        np.save(content := io.BytesIO(), np.insert(item.values, list(item.breaks), np.nan))
        holes = "split" if item.breaks else None
        keys = {"sample_rate_hz": item.sample_rate_hz, "unit": item.unit or None, "holes": holes}
        return "npy", content.getvalue(), keys
    if isinstance(item, SNFit):
        keys = {name: getattr(item, name) for name in ("distribution", "model", "confidence")}
        return "csv", _csv(item.tests.to_frame(), table), keys
    if isinstance(item, Spectrum):
        return "csv", _csv(item.to_frame(), table), {"interpolation": item.interpolation}
    if isinstance(item, Cycles):
        return "csv", _csv(item.to_frame().iloc[:, :3], table), {"duration_s": item.duration_s}
    frame = item.to_frame() if isinstance(item, Plottable) else item
    for key, number in given.items():
        if key.endswith("column") and isinstance(number, int):
            if number not in (places := frames.columns_of(frame, table).places):
                raise InputError(f"{table}.{key} is {number}, and the table has no such column.")
            given[key] = places[number]
    return "csv", _csv(frame, table, given.get("decimal")), {}


def _csv(frame: Any, table: str, decimal: str | None = None) -> bytes:
    import pandas as pd

    headings, cells, *_ = frames.columns_of(frame, f"The {table} table")
    columns = pd.DataFrame(dict(enumerate(cells)))
    text = columns.to_csv(
        index=False,
        header=any(headings) and headings,
        na_rep="NaN",
        sep=";" if decimal == "," else ",",
        decimal=decimal or ".",
        lineterminator="\n",
    )
    return str(text).encode()
