"""The base of every study's schema: tables, the types of their keys, and `declare`."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field, PrivateAttr

from fatiguekit.files.source import Upload
from fatiguekit.messages import Notice

FORMAT = 1
HEADING_KEYS = ("title", "note", "part", "author", "from_example")
"""The keys of every study that say what it is, and change no number."""
STRESS = "{unit}"
"""The unit of a key that holds a stress: whatever the study's `unit` names."""

Positive = Annotated[float, Field(gt=0)]
NonNegative = Annotated[float, Field(ge=0)]
Size = Annotated[float, Field(ge=1e-30, le=1e30)]
"""A positive number of any real unit, whose squares and products cannot overflow."""
SizeOrZero = Annotated[float, Field(ge=0, le=1e30)]
Signed = Annotated[float, Field(ge=-1e30, le=1e30)]
Probability = Annotated[float, Field(gt=0, lt=1)]
Seed = Annotated[int, Field(ge=0)]
Name = Annotated[str, Field(max_length=300)]
Unit = Annotated[str, Field(min_length=1, max_length=30)]
Column = Name | Annotated[int, Field(ge=0)]


@dataclass(frozen=True, eq=False)
class Declaration:
    """What people are told of a key. `declare` describes each field."""

    label: str
    help: str
    unit: str = ""
    usual: tuple[float, float, float] | None = None
    log: bool = False
    choices: Mapping[Any, str] = field(default_factory=dict)


def declare(
    label: str,
    help: str,
    default: Any = ...,
    *,
    unit: str = "",
    usual: tuple[float, float, float] | None = None,
    log: bool = False,
    choices: Mapping[Any, str] | None = None,
) -> Any:
    """Declare a key of a table. Its control and its row in the manual are made from this.

    Args:
        label: its name on a page, without the unit.
        help: a sentence or two on what it means.
        default: its value if it is left out. Without one, the key is required.
        unit: such as "Hz". A dotted key in braces stands for that key's value, as in `STRESS`;
            of several with bars between them, the first that is given counts.
        usual: the lowest and highest usual values, and a slider's step. It refuses nothing: the
            hard limits are in the annotation.
        log: whether the usual range is logarithmic. The step is then in decades.
        choices: labels for the values of a `Literal`, where capitalising them is not enough. The
            label of None says what leaving the key out means.
    """
    made: Any = Field(default_factory=default.copy) if type(default) is list else Field(default)
    made.metadata.append(Declaration(label, help, unit, usual, log, choices or {}))
    return made


def same_as(section: type[BaseModel], key: str, default: Any = ...) -> Any:
    """Declare a key that means the same as one of another table, with a default of its own."""
    made: Any = Field(default)
    made.metadata += [m for m in section.model_fields[key].metadata if isinstance(m, Declaration)]
    return made


class Section(BaseModel):
    """A table of a study file. Values are never coerced, and an unknown key is an error."""

    model_config = ConfigDict(frozen=True, extra="forbid", strict=True, allow_inf_nan=False)


class TableFile(Section):
    """A table that a study refers to by `file`, and how to read it where that is ambiguous."""

    file: Name | None = declare("File", "Its path from the study's folder.", None)
    sheet: Column | None = declare("Name of the sheet", "For a workbook with several.", None)
    decimal: Literal[".", ","] | None = declare(
        "Decimal mark",
        "Where 1,234 could be read two ways.",
        None,
        choices={None: "Detect", ".": "Point", ",": "Comma"},
    )
    encoding: Name | None = declare("Encoding", "Such as cp1252, if letters come out wrong.", None)


def column(of_what: str) -> Any:
    """Declare an optional key that names a column of a file."""
    return declare(f"Column of {of_what}", "Its name, or its number from 0.", None)


def stress_unit(default: Any = ...) -> Any:
    """Declare a study's `unit`."""
    help = "It applies to every stress typed here. A file in another unit is converted."
    return declare("Unit of stress", help, default)


@dataclass(frozen=True)
class FileOrigin:
    """Where a study's files and objects came from. It has no part in the study's equality."""

    folder: Path = field(default=Path(), compare=False)
    in_memory: dict[str, Upload] = field(default_factory=dict, compare=False)
    """The files that stand for the objects from which the study was made."""
    warnings: tuple[Notice, ...] = field(default=(), compare=False)
    """What was doubtful about those objects. Each run gives these again."""
    conversions: tuple[str, ...] = field(default=(), compare=False)
    """A sentence for each Series that was converted. Each run states these as assumptions."""


class Study(Section):
    """The inputs of one analysis. It holds data only."""

    format: Literal[1] = declare("Format", "Every later version opens every earlier format.", 1)
    kind: str = declare("Kind", "The kind of study, which decides its other keys.")
    title: Name = declare("Title", "Heads the page and the report.", "")
    note: Annotated[str, Field(max_length=5000)] = declare(
        "Note", "Where the inputs come from.", ""
    )
    part: Name | None = declare("Part", "Its name or number, for the report.", None)
    author: Name | None = declare("Author", "For the report.", None)
    from_example: Annotated[list[Name], Field(max_length=5000)] | None = declare(
        "Values from an example",
        "The dotted keys whose values are still an example's. Rows count from 0, and a table's key "
        "stands for all its values. A page writes this list, and the report shows it.",
        None,
    )
    _origin: FileOrigin = PrivateAttr(default=FileOrigin())

    @classmethod
    def implied_values(cls, data: Mapping[str, Any]) -> dict[str, Any]:
        """The values that other keys of unchecked `data` imply for keys that are left out."""
        return {}

    def __repr__(self) -> str:
        tables = "".join(f", {key}" for key, value in self if isinstance(value, Section))
        return f"<Study {self.title[:80]!r}: {self.kind}{tables}>"
