"""What the tables of every kind have in common: rules on their keys, and their files' units."""

from collections.abc import Iterable
from typing import Any

from fatiguekit.errors import DataWarning, InputError, warn
from fatiguekit.messages import Wording, listing
from fatiguekit.studies.schema import Column, Name, Section, Size, TableFile
from fatiguekit.units import stress_factor

LIVES_OPTIONS = (
    "runout_column",
    "runout_mark",
    "multiplier",
    "count_column",
    "group",
    "group_column",
)


def exactly_one(section: Section, *keys: str) -> None:
    """Refuse a table that gives none of `keys`, or more than one."""
    given = [key for key in keys if getattr(section, key) not in (None, False)]
    if not given:
        raise InputError("Give one of ", listing(keys, "or"), ".", code="missing-key")
    if given[1:]:
        raise InputError("Give only one of ", listing(given), ".", code="conflicting-keys")


def warn_unused(section: Section, table: str, keys: Iterable[str], reason: Wording) -> None:
    """Name those of `keys` that are set, though they have no effect `reason`: "without a file".

    Studies that a release ran must still run, so this is no error. A saved study spells out its
    defaults, so a key at its default counts as not set.
    """
    fields = type(section).model_fields
    unused = [
        f"{table}.{key}".lstrip(".")
        for key in keys
        if getattr(section, key) != fields[key].get_default(call_default_factory=True)
    ]
    if unused:
        verb = "has" if len(unused) == 1 else "have"
        wording = listing(unused), f" {verb} no effect ", reason, "."
        warn(DataWarning, wording, code="unused-key", may_hide_risk=False)


def reader_options(section: Section, *keys: str) -> dict[str, Any]:
    return {key: getattr(section, key) for key in ("sheet", "decimal", "encoding", *keys)}


def unit_factor(file: str, file_unit: str, unit: str, remedy: str) -> float:
    """What turns a file's values into the study's unit. A file that names none is taken as is."""
    factor = 1.0 if not file_unit or file_unit == unit else stress_factor(file_unit, unit)
    if factor is None:
        raise InputError(f"{file} is in {file_unit}, but the study's unit is {unit}. {remedy}")
    return factor


def only_with_a_file(section: TableFile, *keys: str) -> None:
    """An option for reading a file would be ignored, unseen, beside typed values."""
    for key in ("sheet", "decimal", "encoding", *keys):
        if section.file is None and getattr(section, key) is not None:
            raise ValueError(
                f"{key} goes with a file. Typed values are in Hz, cycles and the study's unit."
            )


class LivesSection(TableFile):
    """Values that may have run out: the keys that tests and samples have in common."""

    runout: list[bool] | None = None
    runout_column: Column | None = None
    runout_mark: Name | None = None
    multiplier: Size | None = None
    count_column: Column | None = None
    group: Name | None = None
    """One of the file's materials or series, or "all" to pool them."""
    group_column: Column | None = None

    def _typed_or_in_a_file(self, *typed: str) -> None:
        for key in typed:
            exactly_one(self, "file", key)
        only_with_a_file(self, *LIVES_OPTIONS)
        if self.file is not None and self.runout is not None:
            raise ValueError("runout goes with typed values. A file has its own marks.")


def converted(file_unit: str, unit: str, factor: float) -> dict[str, str]:
    """A line for `read_as` on how a file's values became the study's."""
    if factor != 1:
        change = f", from {file_unit or 'no stated unit'} to {unit}" * (file_unit != unit)
        return {"Scaled": f"× {factor:.6g}{change}"}
    return {} if file_unit else {"Unit": f"none stated; taken as {unit}"}
