"""A list of lives, or of Miner sums at failure, from a file."""

from dataclasses import replace

from fatiguekit import _checks as check
from fatiguekit.errors import DataWarning, InputError, warn
from fatiguekit.files import _lives, _runouts
from fatiguekit.files.formats import Column, _cells
from fatiguekit.files.source import Source
from fatiguekit.files.table import read_table
from fatiguekit.reliability.sample import Sample


def read_sample(
    path: Source,
    column: str | int | None = None,
    *,
    runout_column: str | int | None = None,
    runout_mark: str | None = None,
    multiplier: float | None = None,
    sheet: str | int | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Sample:
    """Read one column of positive values, which may end before the columns beside it do.

    Run-outs and multipliers are understood as by `read_sn_tests`.

    >>> from fatiguekit.files.source import Upload
    >>> sample = read_sample(Upload("a.csv", b"Ti,Al\\n0.8,1.1\\n1.4+,0.6\\n,0.9\\n"), "ti")
    >>> sample.values.tolist(), sample.runout.tolist()
    ([0.8, 1.4], [False, True])
    """
    if multiplier is not None:
        multiplier = check.one_positive("multiplier", multiplier)
    table = read_table(path, sheet=sheet, decimal=decimal, encoding=encoding)
    data = None if column is None else table.column(column)
    status = _runouts.find_runout_column(table, runout_column, [data])
    data = data or table.find("sample", exclude=[status])
    if data is status:
        raise InputError(f"{table.file}: the values and the run-outs need a column each.")
    others = table.data_columns(exclude=[data, status])
    size = _length(data)
    if not size:
        raise InputError(f"{table.file}, {data.title} holds no numbers. Choose another column.")
    if not others or (status and _length(status) > size):
        size = len(data)  # beside a specimen's name or mark, an empty cell is a hole
    for other in others:
        if other.says("count", "counts", "quantity", "qty", "weight", "number of specimens"):
            message = f"{other.title} was not used: each row counts as one specimen."
            warn(DataWarning, f"{table.file}: {message}")

    lives = _lives.read_lives(replace(data, cells=data.cells[:size]), multiplier)
    runout, told = _runouts.read_runouts(table, status, runout_mark, lives.marked)
    _lives.warn_of_unmarked(lives.values, runout, table.file)
    read_as = {"Column": data.name, "Unit": lives.unit or "not stated", "Values": f"{size:,}"}
    read_as["Run-outs"] = told
    if lives.converted:
        read_as["Converted"] = lives.converted
    return Sample(
        lives.values, runout, name=data.name, unit=lives.unit, read_as=read_as | table.read_as
    )


def _length(column: Column) -> int:
    """The number of cells before the empty ones that pad a short column."""
    texts = column.texts()
    while texts and _cells.is_hole(texts[-1]) and not texts[-1].startswith("#"):
        texts.pop()
    return len(texts)
