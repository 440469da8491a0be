"""Print the publications' part of the validation page: `python -m fatiguekit.publications`."""

import sys
from importlib import import_module

from fatiguekit.display import ResultTable, number
from fatiguekit.publications import comparison_table, errata_table

MODULES = ("lukens", "benton", "kolenda", "jpl", "rabbani")
_INTRODUCTION = """# Validation

What each publication prints, beside what fatiguekit computes. A row with no remark agrees to the
precision printed. `tests/validation` holds these rows to their tolerances.

[The last section](#stated-and-simulated-risk) holds each stated risk against a simulation.
`python benchmarks/validation.py` writes this page.
"""


def _markdown(table: ResultTable) -> str:
    rows = [table.header, ["---"] * len(table.header), *table.rows]
    lines = (
        "| " + " | ".join(number(c, 6).replace("|", r"\|") for c in row) + " |" for row in rows
    )
    return f"### {table.title}\n\n" + "\n".join(lines) + "\n"


def page() -> str:
    """The publications' part of the validation page, in Markdown."""
    parts = [_INTRODUCTION]
    for name in MODULES:
        module = import_module(f"fatiguekit.publications.{name}")
        parts.append(f"## {module.SOURCE}\n")
        parts += map(
            _markdown, (comparison_table(module.comparisons()), errata_table(module.ERRATA))
        )
    return "\n".join(parts)


if __name__ == "__main__":
    sys.stdout.buffer.write(page().encode())
