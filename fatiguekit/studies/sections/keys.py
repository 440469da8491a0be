"""What the tables of every kind have in common: rules on their keys, and their files' units."""

from collections.abc import Iterable
from typing import Any, Literal

from fatiguekit.errors import DataWarning, InputError, warn
from fatiguekit.messages import Key, Wording, listing
from fatiguekit.studies.keys import keys_of
from fatiguekit.studies.schema import Column, Name, Section, Size, TableFile, column, declare
from fatiguekit.units import stress_factor

LIVES_OPTIONS = (
    "runout_column",
    "runout_mark",
    "multiplier",
    "count_column",
    "group",
    "group_column",
)
StressIs = Literal["amplitude", "range"]


def exactly_one(section: Section, *keys: str) -> None:
    """Refuse a table that gives none of `keys`, or more than one."""
    given = [key for key in keys if getattr(section, key) not in (None, False)]
    if not given:
        raise InputError("Give one of ", listing(keys, "or"), ".", code="missing-key")
    if given[1:]:
        raise InputError("Give only one of ", listing(given), ".", code="conflicting-keys")


def needs(key: str, other: str, reason: str = "") -> InputError:
    """The error for a key that is given without another, which it needs."""
    return InputError(Key(key), " needs ", Key(other), f"{reason}.", code="missing-key", key=other)


def not_both(first: str, second: str) -> InputError:
    """The error for two keys that exclude each other."""
    wording = "Give ", Key(first), " or ", Key(second), ", not both."
    return InputError(wording, code="conflicting-keys")


def only_with_a_file(section: TableFile, *keys: str) -> None:
    """Refuse an option for reading a file beside typed values, where it would be ignored."""
    for key in ("sheet", "decimal", "encoding", *keys):
        if section.file is None and getattr(section, key) is not None:
            raise InputError(
                Key(key),
                " goes with a file. Typed values are in Hz, cycles and the study's unit.",
                code="conflicting-keys",
            )


def warn_unused(section: Section, table: str, keys: Iterable[str], reason: Wording) -> None:
    """Warn of those `keys` that are set though they have no effect for a `reason`: "without tests".

    Studies that a release ran must still run, so this is no error. A saved study spells out its
    defaults, so a key at its default counts as not set.
    """
    declared = keys_of(type(section))
    given = (key for key in keys if getattr(section, key) != declared[key].default)
    if unused := [f"{table}.{key}".lstrip(".") for key in given]:
        wording = listing(unused), f" {'have' if unused[1:] else 'has'} no effect ", reason, "."
        warn(DataWarning, wording, code="unused-key", may_hide_risk=False)


def reader_options(section: Section, *keys: str) -> dict[str, Any]:
    """The keyword arguments for a file's reader: the usual three, and `keys`."""
    return {key: getattr(section, key) for key in ("sheet", "decimal", "encoding", *keys)}


def unit_factor(file: str, file_unit: str, unit: str, remedy: Wording) -> float:
    """The factor from the unit of a file or other source to the study's; 1 if it has none."""
    factor = 1.0 if not file_unit or file_unit == unit else stress_factor(file_unit, unit)
    if factor is None:
        problem = f"{file} is in {file_unit}, but the study's unit is {unit}. "
        raise InputError(problem, remedy, code="unit-mismatch")
    return factor


def converted(file_unit: str, unit: str, factor: float) -> dict[str, str]:
    """A line for `read_as` on how a file's values became the study's."""
    if factor != 1:
        change = f", from {file_unit or 'no stated unit'} to {unit}" * (file_unit != unit)
        return {"Scaled": f"× {factor:.6g}{change}"}
    return {} if file_unit else {"Unit": f"none stated; taken as {unit}"}


def stress_is_in_a_file() -> Any:
    """Declare the key that says whether a file's stresses are amplitudes or ranges."""
    choices = {None: "As the heading says", "amplitude": "Amplitudes", "range": "Ranges"}
    return declare("The file's stresses are", "Ranges are halved.", None, choices=choices)


class LivesSection(TableFile):
    """The keys that tests and samples have in common, for values that may have run out."""

    runout: list[bool] | None = declare("Run-outs", "True for each typed value that is one.", None)
    runout_column: Column | None = column("run-out marks")
    runout_mark: Name | None = declare(
        "Mark of a run-out", "Where the file's marks could be read either way.", None
    )
    multiplier: Size | None = declare(
        "Multiplier", "1000 for lives in thousands, if the heading does not say.", None
    )
    count_column: Column | None = column("counts")
    group: Name | None = declare(
        "Group to fit", "One of the file's materials or series, or all to pool them.", None
    )
    group_column: Column | None = column("groups")

    def _require_one_source(self, *typed: str, also_typed: tuple[str, ...] = ()) -> None:
        """Refuse a table that has both a file and the keys of `typed` values, or neither."""
        for key in typed:
            exactly_one(self, "file", key)
        only_with_a_file(self, *LIVES_OPTIONS)
        for key in ("runout", *also_typed):
            if self.file is not None and getattr(self, key) is not None:
                wording = Key(key), " goes with typed values. A file has its own."
                raise InputError(wording, code="conflicting-keys")
