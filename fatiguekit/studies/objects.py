"""The library's own objects, and pandas tables, as the data of a study in the study's unit.

A curve becomes keys, and a Series a list. Other data become a file held in memory, which then goes
the way of any file, and whose name holds its checksum.
"""

import hashlib
import io
import os
import re
from collections.abc import Sized
from contextlib import suppress
from dataclasses import asdict
from typing import Any

import numpy as np

from fatiguekit import limits, units
from fatiguekit.display import Plottable
from fatiguekit.errors import DataWarning, InputError, collect_warnings, concerning, report, warn
from fatiguekit.files.blocks import Blocks
from fatiguekit.files.formats import frames
from fatiguekit.files.source import Upload, is_frame
from fatiguekit.files.spectrum import read_spectrum
from fatiguekit.headings import heading_of_label, series_heading
from fatiguekit.loads.cycles import Cycles
from fatiguekit.loads.history import History
from fatiguekit.loads.long_term import WeibullRanges
from fatiguekit.loads.spectrum import Spectrum
from fatiguekit.material.curve import SNCurve
from fatiguekit.material.mean_stress import MeanStressCorrection
from fatiguekit.material.sn_fit import SNFit
from fatiguekit.material.sn_tests import SNTests
from fatiguekit.reliability.life_data.sample import Sample
from fatiguekit.studies.keys import find_key, read_key, unit_of
from fatiguekit.studies.schema import Study, TableFile

_TABLES_FOR: dict[type, tuple[str, ...]] = {
    History: ("history", "load"),
    Spectrum: ("spectrum", "load"),
    Cycles: ("blocks", "load"),
    WeibullRanges: ("weibull",),
    SNTests: ("tests",),
    SNFit: ("tests",),
    Sample: ("sample", "lives"),
    SNCurve: ("curve",),
    MeanStressCorrection: ("mean_stress",),
}
"""The names of the tables that each class of object may stand for."""
_CURVE_KEYS = "curve", "curve.file", "tests", "tests.file"


class ObjectConverter:
    """Turns a study's `data` into what TOML could hold, and gathers the `files` for its objects."""

    def __init__(self, data: dict[str, Any], schema: type[Study]) -> None:
        self.data, self.schema = data, schema
        self.files: dict[str, Upload] = {}
        self.conversions: list[str] = []
        self._time_units: dict[str, str] = {}
        self.unit = str(self._value_at("unit") or "")

    def plain(self, value: Any, path: str = "") -> Any:
        """The plain form of the `value` at a dotted key."""
        if type(value) in (str, float, int, bool):
            return value
        info = find_key(self.schema, path)
        value = value.to_series() if hasattr(value, "to_series") else value  # a pandas Index
        if is_frame(value) and not (info and info.section and issubclass(info.section, TableFile)):
            value = self._listed(value, path)
        value = {"file": value} if _is_an_object(value) else value
        if isinstance(value, dict):
            given = {key: item for key, item in value.items() if item is not None}
            if _are_points_with_units(given):
                with suppress(InputError):  # each Series is then taken alone, with any warning
                    given |= self._spectrum_points(given, path)
            if _is_an_object(given.get("file")):
                with concerning(path):
                    given = self._table_for(given.pop("file"), path, given)
            given = {key: item for key, item in given.items() if item is not None}
            return {k: self.plain(item, f"{path}.{k}".lstrip(".")) for k, item in given.items()}
        if isinstance(value, list | tuple):
            return [self.plain(item, f"{path}.{index}") for index, item in enumerate(value)]
        if isinstance(value, os.PathLike):
            return os.fspath(value)
        return value.tolist() if hasattr(value, "tolist") else value

    def _value_at(self, path: str) -> Any:
        """What the data hold at a dotted key, or else that key's default."""
        value, info = read_key(self.data, path), find_key(self.schema, path)
        default = self.schema.implied_values(self.data).get(path, info and info.default)
        return default if value is None else value

    def _listed(self, frame: Any, path: str) -> list[Any]:
        """The rows of a DataFrame, or the values of a Series in the unit that its key declares.

        Times under keys that declare no unit are converted to that of the first in their table.
        """
        if frame.ndim > 1:
            return [{k: v for k, v in row.items() if v == v} for row in frame.to_dict("records")]
        info, found = find_key(self.schema, path), series_heading(frame)[1]
        wanted = unit_of(info.declared, self._value_at) if info else ""
        if not wanted and units.seconds_in(found):
            wanted = self._time_units.setdefault(path.rpartition(".")[0], found)
        if "=" in found or (re.fullmatch("[a-z ]{4,}", found) and not units.is_unit(found)):
            found = ""  # it is a remark
        words = re.findall(r"\w+", heading_of_label(frame.name))
        found = found or next((word for word in words if units.stress_factor(word, wanted)), "")
        factor = units.factor_between(found, wanted) if found and wanted else 1
        if factor is None:
            clash = f"The Series for {path} is in {found}, but is taken as it stands, in {wanted}."
            warn(DataWarning, clash, code="unclear-unit", key=path)
        elif factor != 1:
            self._note(f"The Series for {path} is in {found}, and is multiplied by {factor:.6g}")
        values = [each.item() if isinstance(each, np.generic) else each for each in frame.tolist()]
        if factor in (1, None):
            return values
        return [each * factor if type(each) in (int, float) else each for each in values]

    def _note(self, conversion: str) -> None:
        self.conversions.append(f"{conversion}. Rename a Series that you have converted already.")

    def _spectrum_points(self, table: dict[str, Any], path: str) -> dict[str, Any]:
        """A spectrum's Series in Hz and the study's unit, read as a file's columns would be."""
        import pandas as pd

        def read(density: Any) -> Spectrum:
            columns = {"frequency": pd.Series(table["frequency_hz"]), "psd": pd.Series(density)}
            named = {f"{k} {heading_of_label(c.name)}": c.to_numpy() for k, c in columns.items()}
            with collect_warnings() as warnings:
                found = read_spectrum(pd.DataFrame(named), 1, frequency_column=0)
            for notice in (each for each in warnings if each.code != "break-points"):
                report(notice)  # the study itself warns of its break points
            factor = units.stress_factor(found.unit, self.unit)
            if found.unit and (factor is None and found.unit != self.unit) != ("response" in table):
                wanted = "an acceleration" if "response" in table else f"a stress in {self.unit}"
                clash = f"The densities are of a load in {found.unit}, but are taken for {wanted}."
                warn(DataWarning, clash, code="unclear-unit", key="density")
            return found.scaled(1 if "response" in table else factor or 1)

        with concerning(path):
            main, biaxial = read(table["density"]), table.get("biaxial")
            points: dict[str, Any] = {"frequency_hz": main.frequency_hz, "density": main.density}
            if isinstance(biaxial, dict):
                typed = (key for key in biaxial if key.endswith("_density"))
                sized = (key for key in typed if np.size(biaxial[key]) == len(table["density"]))
                points["biaxial"] = biaxial | {key: read(biaxial[key]).density for key in sized}
        if not all(np.array_equal(points[key], table[key]) for key in ("frequency_hz", "density")):
            self._note(f"The Series of {path} are converted from the units in their names")
        return points

    def _table_for(self, item: Any, path: str, given: dict[str, Any]) -> dict[str, Any]:
        """The table that stands for an object, with the keys that are `given` beside it."""
        item = item.cycles if isinstance(item, Blocks) else item
        table, kind = re.sub(r"\.\d+$", "", path).rpartition(".")[2], self.data["kind"]
        tables = next((names for cls, names in _TABLES_FOR.items() if isinstance(item, cls)), ())
        if isinstance(item, SNTests) and kind == "risk":
            tables = "material", "related"
        if isinstance(item, SNCurve) and kind != "assessment":
            message = "Only an assessment takes an SNCurve. Give this study its own keys."
            raise InputError(message, code="wrong-type", key=path)
        if tables and table not in tables:
            message = f'A study takes this object as "{tables[0]}", not as "{table}".'
            raise InputError(message, code="wrong-type", key=path)
        if isinstance(item, SNCurve | MeanStressCorrection | WeibullRanges):
            return self._as_keys(item, path) | given
        suffix, content, keys = _as_a_file(item, table, given)
        remedy = "Save it with numpy.save, and name that file."
        limits.refuse_above(limits.UPLOAD_BYTES, len(content), f"Bytes of the {table}", remedy)
        name = f"{table}-{hashlib.sha256(content).hexdigest()[:8]}.{suffix}"
        self.files[name] = Upload(f'Object "{table}"', content)
        holds = {"holds": tables[0]} if table == "load" and tables else {}
        return {"file": name, **holds, **keys, **given}

    def _as_keys(
        self, item: SNCurve | MeanStressCorrection | WeibullRanges, path: str
    ) -> dict[str, Any]:
        """The keys of an object that holds no table of data, with its stresses converted."""
        if isinstance(item, MeanStressCorrection) and item.strength and not item.unit:
            self._warn_of_a_curve_in_another_unit(path.rpartition(".")[0], item.strength)
        factor = units.conversion(item.unit, self.unit, "the study", "object")
        keys = asdict(item.scaled(factor) if isinstance(item, SNCurve) else item)
        for key in {"strength", "range"} & set(keys):
            keys[key] = keys[key] and keys[key] * factor
        return {key: value for key, value in keys.items() if key != "unit" and value}

    def _warn_of_a_curve_in_another_unit(self, material: str, strength: float) -> None:
        """Warn of a strength with no unit, which the library would take in its curve's unit."""
        beside = (self._value_at(f"{material}.{key}") for key in _CURVE_KEYS)
        curves = (each.tests if isinstance(each, SNFit) else each for each in beside)
        unit = next((each.unit for each in curves if isinstance(each, SNCurve | SNTests)), "")
        if units.stress_factor(unit, self.unit) not in (1, None):
            warn(
                DataWarning,
                f"The correction has no unit, so its strength is taken as {strength:g} "
                f"{self.unit}, though its curve is in {unit}. Give the correction a unit.",
                code="unclear-unit",
                key="strength",
            )


def _is_an_object(value: Any) -> bool:
    return isinstance(value, (*_TABLES_FOR, Blocks)) or is_frame(value)


def _are_points_with_units(table: dict[str, Any]) -> bool:
    """Whether a table has a spectrum's typed points, and a Series among them names its unit."""
    columns = [table.get("frequency_hz"), table.get("density")]
    sizes = {len(each) if isinstance(each, Sized) else None for each in columns}
    is_a_pair = len(sizes) == 1 and None not in sizes
    return is_a_pair and any(units.is_unit(series_heading(each)[1]) for each in columns)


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
                raise InputError(
                    f"{table}.{key} is {number}, and the table has no such column.",
                    code="missing-column",
                    key=key,
                )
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
