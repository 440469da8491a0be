"""An assessment's hot spots: where the stress is some factor times that of the load."""

from collections.abc import Sequence
from typing import Annotated, NamedTuple

import numpy as np
from pydantic import Field

from fatiguekit import limits
from fatiguekit.check import Array
from fatiguekit.errors import DataWarning, warn
from fatiguekit.files.table import read_table
from fatiguekit.files.unused_columns import report_unused
from fatiguekit.messages import Key, Wording
from fatiguekit.studies.assessment.cases import names_in
from fatiguekit.studies.context import Context
from fatiguekit.studies.schema import (
    Column,
    Name,
    Section,
    TableFile,
    column,
    declare,
    same_as,
)
from fatiguekit.studies.sections.keys import reader_options


class HotSpot(Section):
    """A place whose stress is some factor times that of the load."""

    name: Name = declare("Hot spot", "Any name.", "")
    factor: Annotated[float, Field(ge=1e-12, le=1e12)] = declare(
        "Stress factor",
        "Its stress divided by the nominal stress of the load.",
        usual=(0.5, 3, 0.01),
    )
    count: Annotated[int, Field(ge=1, le=10**6)] = declare(
        "Count", "The number of identical members, which the structure's members multiply.", 1
    )


class Spots(NamedTuple):
    """The hot spots: `counts` members stand at each of the stress `factors`."""

    names: Sequence[str]
    factors: Array
    counts: Array
    read_as: dict[str, str]

    @classmethod
    def of(cls, rows: Sequence[HotSpot]) -> "Spots":
        names = [row.name or f"Hot spot {number}" for number, row in enumerate(rows, 1)]
        factors, counts = np.transpose([(row.factor, row.count) for row in rows])
        return cls(names, factors, counts, {})


class HotSpotTable(TableFile):
    """A file with a row for each hot spot."""

    file: Name = same_as(TableFile, "file")
    name_column: Column | None = column("the hot spots' names")
    factor_column: Column | None = column("stress factors")
    count_column: Column | None = column("the hot spots' counts")

    def read(self, context: Context) -> Spots:
        """The hot spots, with a warning for each unused column that may bear on them."""
        table = read_table(context.file(self.file), **reader_options(self))
        limits.refuse_above(limits.HOT_SPOTS, len(table), f"Rows in {self.file}", "Group them.")
        given = {"name_column": self.name_column, "factor_column": self.factor_column}
        chosen = [table.column(value, key) for key, value in given.items() if value is not None]
        count = None
        counted = [
            c
            for c in table.columns
            if c not in chosen
            and (
                c.says("count", "members", "quantity", "qty", "number of")
                or (c.is_called("n", "number") and not c.numbers_the_rows)
            )
        ]
        if self.count_column is not None:
            count = table.column(self.count_column, "count_column")
        elif counted:
            count = table.only(counted, "counts", "count_column")
        words = "factor", "scf", "kt"
        factor = table.find(
            "stress factors",
            self.factor_column,
            keywords=words,
            argument="factor_column",
            exclude=[count],
        )
        factors = factor.numbers()
        factor.require((factors >= 1e-12) & (factors <= 1e12), "a stress factor above zero")
        counts = np.ones(factors.size) if count is None else count.numbers()
        if count is not None:
            count.require((counts >= 1) & (counts % 1 == 0), "a whole number, 1 or more")
        read_as = {"Stress factor": factor.name, "Count": count.name if count else "none; one each"}
        named, names = names_in(table, self.name_column, [factor, count])
        read_as |= report_unused(table, [factor, count, named])
        remedy: Wording
        for other in (c for c in table.columns if c not in (factor, count, named)):
            if (
                other.says("thickness", "class", "category", "curve")
                and len(set(other.texts())) > 1
            ):
                remedy = (
                    "All hot spots use the same S-N curve, so put any difference in the stress "
                    "factor."
                )
            elif (
                count is None
                and not other.unit
                and not (
                    other.is_label and other.numbers_the_rows and not other.is_called("number")
                )
                and all(map(str.isdigit, other.texts()))
            ):
                remedy = (
                    "Each row counts as one member. For counts, give it as ",
                    Key("count_column"),
                    ".",
                )
            else:
                continue
            warn(
                DataWarning,
                f"{table.file}: {other.title} was not used. ",
                remedy,
                code="unused-column",
            )
        return Spots(names, factors, counts, read_as | table.read_as)
