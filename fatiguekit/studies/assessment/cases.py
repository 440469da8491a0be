"""The keys of an assessment's load cases, and the share of the time that each one fills."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Annotated, Self

from pydantic import Field, model_validator

from fatiguekit.damage.lifetime import SHARE_TOLERANCE
from fatiguekit.errors import DataWarning, InputError, concerning, warn
from fatiguekit.files.formats import Column as TableColumn
from fatiguekit.files.formats import Table
from fatiguekit.files.table import read_table
from fatiguekit.files.unused_columns import report_unused
from fatiguekit.loads.long_term import wind_share
from fatiguekit.messages import Key, listing
from fatiguekit.studies.context import Context
from fatiguekit.studies.schema import (
    Column,
    Name,
    Section,
    Size,
    SizeOrZero,
    TableFile,
    column,
    declare,
    same_as,
)
from fatiguekit.studies.sections.keys import exactly_one, needs, not_both, reader_options
from fatiguekit.studies.sections.load import (
    BlocksSection,
    HistorySection,
    SpectrumSection,
    WeibullSection,
)

LoadTable = HistorySection | SpectrumSection | BlocksSection | WeibullSection
_PER_CENT = ("percent", "percentage", "per cent")
FORMS = ("history", "spectrum", "blocks", "weibull")
"""The names of the four tables in which a load can be given."""
Speed = Annotated[float, Field(ge=0, le=200)]


class LoadChoice(Section):
    """The four forms of load, of which a study or a load case gives one."""

    history: HistorySection | None = declare("Record", "A load in time.", None)
    spectrum: SpectrumSection | None = declare("Spectrum", "A spectral density.", None)
    blocks: BlocksSection | None = declare("Blocks", "They act in order, and then repeat.", None)
    weibull: WeibullSection | None = declare("Weibull ranges", "A long-term distribution.", None)

    @property
    def form(self) -> str:
        """The name of the table that is given."""
        return next(form for form in FORMS if getattr(self, form))

    @property
    def load(self) -> LoadTable:
        """The table that is given."""
        table: LoadTable = getattr(self, self.form)
        return table


class CaseSection(LoadChoice):
    """A load case. With no share, occurrences or wind bin, its share is in the table of shares."""

    name: Annotated[Name, Field(min_length=1)] = declare("Name of the case", "Any name.")
    share: Annotated[float, Field(ge=0, le=1)] | None = declare(
        "Share of the time", "A fraction of the service.", None, usual=(0, 1, 0.01)
    )
    wind_m_s: Annotated[list[Speed], Field(min_length=2, max_length=2)] | None = declare(
        "Bin of wind speed", "Its lowest speed and its highest.", None, unit="m/s"
    )
    occurrences: SizeOrZero | None = declare(
        "Occurrences", "For an event: the number in the whole service life.", None
    )
    duration_s: Size | None = declare(
        "Event duration",
        "The duration of one occurrence of a spectrum or of Weibull ranges.",
        None,
        unit="s",
    )

    @model_validator(mode="after")
    def _has_one_load_and_one_weight(self) -> Self:
        exactly_one(self, *FORMS)
        weights = [k for k in ("share", "wind_m_s", "occurrences") if getattr(self, k) is not None]
        if weights[1:]:
            raise not_both(*weights[:2])
        if self.wind_m_s is not None and self.wind_m_s[0] >= self.wind_m_s[1]:
            wording = Key("wind_m_s"), " is the bin's lowest speed and then its highest."
            raise InputError(wording, code="out-of-range")
        is_steady_event = self.occurrences is not None and not (self.history or self.blocks)
        if is_steady_event != (self.duration_s is not None):
            raise InputError(
                "An event that is a spectrum or Weibull ranges needs its ",
                Key("duration_s"),
                ", and any other case must leave that out.",
                code="missing-key" if is_steady_event else "conflicting-keys",
            )
        return self


class WindSection(Section):
    """The Weibull distribution of the site's wind speed."""

    mean_m_s: Annotated[float, Field(ge=0.1, le=100)] = declare(
        "Mean wind speed", "The site's mean, used for all bins.", unit="m/s", usual=(4, 12, 0.1)
    )
    shape: Annotated[float, Field(ge=0.5, le=10)] = declare(
        "Weibull shape of the wind", "2 is Rayleigh's distribution.", 2.0, usual=(1.5, 3, 0.05)
    )


class ShareTable(TableFile):
    """Rows of a case's name and its share of the time, as a fraction or in per cent."""

    file: Name = same_as(TableFile, "file")
    name_column: Column | None = column("the cases' names")
    share_column: Column | None = column("shares")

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
                    f"{table.file}: {share.title} is headed as a percentage, but sums to only "
                    f"{values.sum():.3g}. Its values are taken as fractions of one.",
                    code="ambiguous-percentage",
                )
        share.require((values >= 0) & (values <= 1), "a share from 0 to 1, or be headed %")
        if len(set(names)) < len(names):
            raise InputError(
                f"{table.file} names a case twice. Give each case one row.", code="duplicate-name"
            )
        read_as = {"Share": share.name} | report_unused(table, [share, named]) | table.read_as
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
    with concerning("share_table", file=context.label(table.file) if table else ""):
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
            raise needs(f"cases.{index}.wind_m_s", "wind.mean_m_s")
        elif case.share is not None or case.occurrences is not None:
            found.append(case.share)
        elif case.name in listed:
            found.append(unused.pop(case.name))
        else:
            raise InputError(
                f"The case {case.name!r:.60} has no share. Give it one, or supply a row of that "
                "name with ",
                Key("share_table.file"),
                ".",
                code="missing-key",
                key=f"cases.{index}.share",
            )
    if table is not None and unused:
        warn(
            DataWarning,
            "These rows of ",
            Key("share_table"),
            f" are used by no case, so their time counts as at rest: {', '.join(unused):.300}.",
            code="unused-share",
        )
    bins = sorted(case.wind_m_s for case in cases if case.wind_m_s)
    if any(later[0] < earlier[1] for earlier, later in pairwise(bins)):
        raise InputError(
            "Two cases' bins of wind speed overlap, so that time would count twice. For several "
            "records of one bin, name them by a pattern in one case.",
            code="conflicting-keys",
            key="cases",
        )
    if wind is not None and not bins:
        wording = listing(["wind.mean_m_s", "wind.shape"]), " have no effect, as no case is a bin."
        warn(DataWarning, wording, code="unused-key", may_hide_risk=False)
    return found, read_as
