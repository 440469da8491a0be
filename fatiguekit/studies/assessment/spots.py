"""An assessment's hot spots: where the stress is some factor times that of the load."""

from collections.abc import Sequence
from typing import Annotated, NamedTuple

import numpy as np
from pydantic import Field

from fatiguekit import limits
from fatiguekit.check import Array
from fatiguekit.errors import DataWarning, warn
from fatiguekit.files.formats import Column as TableColumn
from fatiguekit.files.table import read_table
from fatiguekit.files.unused_columns import account
from fatiguekit.studies.assessment.cases import names_in
from fatiguekit.studies.context import Context
from fatiguekit.studies.schema import Column, Name, Section, TableFile
from fatiguekit.studies.sections.keys import reader_options


class HotSpot(Section):
    name: Name = ""
    factor: Annotated[float, Field(ge=1e-12, le=1e12)]
    count: Annotated[int, Field(ge=1, le=10**6)] = 1


class Spots(NamedTuple):
    """`counts` members stand at each of the stress `factors`."""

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
    file: Name
    name_column: Column | None = None
    factor_column: Column | None = None
    count_column: Column | None = None

    def read(self, context: Context) -> Spots:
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
                or (c.is_called("n", "number") and not _numbers_the_rows(c))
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
        read_as |= account(table, [factor, count, named])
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
                and not (other.unit or _is_an_index(other))
                and all(map(str.isdigit, other.texts()))
            ):
                remedy = "Each row counts as one member. For counts, give it as count_column."
            else:
                continue
            warn(DataWarning, f"{self.file}: {other.title} was not used. {remedy}")
        return Spots(names, factors, counts, read_as | table.read_as)


def _numbers_the_rows(column: TableColumn) -> bool:
    return column.is_numeric and len(column) > 1 and bool(np.all(np.diff(column.numbers()) > 0))


def _is_an_index(column: TableColumn) -> bool:
    return column.is_label and not column.is_called("number") and _numbers_the_rows(column)
