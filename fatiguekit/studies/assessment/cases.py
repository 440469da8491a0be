"""The keys of an assessment's load cases, and the share of the time that each one fills."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Annotated, Self

from pydantic import Field, model_validator

from fatiguekit.damage.lifetime import SHARE_TOLERANCE
from fatiguekit.errors import DataWarning, InputError, warn
from fatiguekit.files.formats import Column as TableColumn
from fatiguekit.files.formats import Table
from fatiguekit.files.table import read_table
from fatiguekit.files.unused_columns import account
from fatiguekit.loads.long_term import wind_share
from fatiguekit.studies.context import Context
from fatiguekit.studies.schema import Column, Name, Section, Size, SizeOrZero, TableFile
from fatiguekit.studies.sections.keys import exactly_one, reader_options
from fatiguekit.studies.sections.load import (
    BlocksSection,
    HistorySection,
    SpectrumSection,
    WeibullSection,
)

LoadTable = HistorySection | SpectrumSection | BlocksSection | WeibullSection
_PER_CENT = ("percent", "percentage", "per cent")
FORMS = ("history", "spectrum", "blocks", "weibull")
Speed = Annotated[float, Field(ge=0, le=200)]


class CaseSection(Section):
    """With no share, occurrences or wind bin of its own, it takes its share from the table."""

    name: Annotated[Name, Field(min_length=1)]
    share: Annotated[float, Field(ge=0, le=1)] | None = None
    wind_m_s: Annotated[list[Speed], Field(min_length=2, max_length=2)] | None = None
    occurrences: SizeOrZero | None = None
    duration_s: Size | None = None
    """Of one occurrence of a spectrum, or of Weibull ranges."""
    history: HistorySection | None = None
    spectrum: SpectrumSection | None = None
    blocks: BlocksSection | None = None
    weibull: WeibullSection | None = None

    @model_validator(mode="after")
    def _has_one_load_and_one_weight(self) -> Self:
        exactly_one(self, *FORMS)
        if sum(key is not None for key in (self.share, self.wind_m_s, self.occurrences)) > 1:
            raise ValueError("give only one of share, wind_m_s and occurrences.")
        if self.wind_m_s is not None and self.wind_m_s[0] >= self.wind_m_s[1]:
            raise ValueError("wind_m_s is the bin's lowest speed and then its highest.")
        is_steady_event = self.occurrences is not None and not (self.history or self.blocks)
        if is_steady_event != (self.duration_s is not None):
            raise ValueError(
                "an event that is a spectrum or Weibull ranges has the duration_s of one "
                "occurrence, and no other case has."
            )
        return self

    @property
    def load(self) -> LoadTable:
        return load_of(self)


def load_of(section: Section) -> LoadTable:
    table: LoadTable = next(filter(None, (getattr(section, form) for form in FORMS)))
    return table


class WindSection(Section):
    mean_m_s: Annotated[float, Field(ge=0.1, le=100)]
    shape: Annotated[float, Field(ge=0.5, le=10)] = 2.0


def in_the_case(name: str) -> str:
    """How a message about one case begins."""
    return f"In the case {name!r:.60}:"


class ShareTable(TableFile):
    """Rows of a case's name and its share of the time, as a fraction or in per cent."""

    file: Name
    name_column: Column | None = None
    share_column: Column | None = None

    def read(self, context: Context) -> tuple[dict[str, float], dict[str, str]]:
        """The shares by name, and what was understood."""
        table = read_table(context.file(self.file), **reader_options(self))
        words = "share", "probability", "fraction", "weight", *_PER_CENT
        share = table.find("shares", self.share_column, keywords=words, argument="share_column")
        named, names = names_in(table, self.name_column, [share])
        values = share.numbers()
        if any("%" in text for text in share.texts()):
            values = values / 100
        elif "%" in share.heading or share.says(*_PER_CENT):
            if values.sum() > 1 + SHARE_TOLERANCE:
                values = values / 100
            else:  # a spreadsheet stores 70 % as 0.7
                warn(
                    DataWarning,
                    f"{self.file}: {share.title} is headed as a percentage, but sums to only "
                    f"{values.sum():.3g}. Its values are taken as fractions of one.",
                )
        share.require((values >= 0) & (values <= 1), "a share from 0 to 1, or be headed %")
        if len(set(names)) < len(names):
            raise InputError(f"{self.file} names a case twice. Give each case one row.")
        read_as = {"Share": share.name} | account(table, [share, named]) | table.read_as
        return dict(zip(names, values.tolist(), strict=True)), read_as


def names_in(
    table: Table, key: str | int | None, taken: Sequence[TableColumn | None]
) -> tuple[TableColumn | None, list[str]]:
    """The column that names the rows, and its names: the one of text, or else the only one left."""
    left = [column for column in table.columns if column not in taken]
    if key is None and not left:
        return None, [f"Row {row}" for row in table.columns[0].rows]
    remarks = "remark", "remarks", "comment", "comments", "note", "notes"
    left = [column for column in left if not column.is_called(*remarks)] or left
    named = [c for c in left if c.says("name", "case", "spot", "id") or c.is_label]
    worded = [c for c in named or left if not c.is_numeric] or named or left
    found = (
        table.only(worded, "names", "name_column")
        if key is None
        else table.column(key, "name_column")
    )
    return found, [" ".join(text.split()) for text in found.texts()]


def shares_of(
    cases: Sequence[CaseSection],
    wind: WindSection | None,
    table: ShareTable | None,
    context: Context,
) -> tuple[list[float | None], dict[str, str]]:
    """Each case's share of the time, None for an event; and what was understood of the table."""
    listed, read_as = context.step(
        "shares", table, lambda: table.read(context) if table else ({}, {})
    )
    found: list[float | None] = []
    unused = dict(listed)
    for index, case in enumerate(cases):
        if case.wind_m_s is not None and wind is not None:
            low, high = case.wind_m_s
            found.append(wind_share(low, high, wind.mean_m_s, wind.shape))
        elif case.wind_m_s is not None:
            raise InputError(f"cases[{index}].wind_m_s needs the mean speed: wind.mean_m_s.")
        elif case.share is not None or case.occurrences is not None:
            found.append(case.share)
        elif case.name in listed:
            found.append(unused.pop(case.name))
        else:
            raise InputError(
                f"The case {case.name!r:.60} has no share. Give it share, wind_m_s or occurrences, "
                "or a row of that name in share_table."
            )
    if table is not None and unused:
        warn(
            DataWarning,
            f"These rows of share_table are used by no case, so their time counts as at rest: "
            f"{', '.join(unused):.300}.",
        )
    bins = sorted(case.wind_m_s for case in cases if case.wind_m_s)
    if any(later[0] < earlier[1] for earlier, later in pairwise(bins)):
        raise InputError(
            "Two cases' wind_m_s overlap, so that time would count twice. For several records of "
            "one bin, name them by a pattern in one case."
        )
    if wind is not None and not bins:
        warn(DataWarning, "wind.mean_m_s and wind.shape have no effect, as no case has wind_m_s.")
    return found, read_as
