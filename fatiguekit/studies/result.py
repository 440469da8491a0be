"""What a study finds, in one shape for the command line, the pages and the report."""

import json
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from importlib import import_module
from typing import Any, NamedTuple, TypeVar

import numpy as np

from fatiguekit import check
from fatiguekit.display import Fact, ResultTable, number
from fatiguekit.messages import Notice
from fatiguekit.studies.schema import Study
from fatiguekit.studies.verdict import SMALLEST_SHOWN, Verdict
from fatiguekit.version import __version__


class ReadingTable(ResultTable):
    """What a reader understood of a file. `subject` is what the file holds, such as "the tests"."""

    subject: str


class TargetFact(NamedTuple):
    """A fact whose remark says that the target is met, and its remark if a warning doubts that."""

    fact: Fact
    remark_in_doubt: str


class InputFile(NamedTuple):
    """A file that a study read, with its checksum."""

    name: str
    size_bytes: int
    sha256: str


@dataclass(frozen=True, eq=False)
class Outcome:
    """What a study computes. Each kind has its own, which its summary, charts and page read."""

    study: Study


OutcomeT = TypeVar("OutcomeT", bound=Outcome)


@dataclass(frozen=True, kw_only=True)
class Findings:
    """An outcome in words and tables, before the warnings are weighed. See `Result`."""

    summary: dict[str, Any]
    verdict: Verdict
    facts: Sequence[Fact | TargetFact]
    tables: Sequence[ResultTable] = ()
    assumptions: Sequence[str] = ()


@dataclass(frozen=True, kw_only=True)
class Result:
    """A study, its findings, and the warnings and files that went into them."""

    summary: dict[str, Any]
    """The numbers that `--json` prints. Their keys are public."""
    verdict: Verdict
    """The verdict's `sentence`, and its `status`: "met", "missed", "undecided" or "no target"."""
    facts: Sequence[Fact]
    tables: Sequence[ResultTable]
    assumptions: Sequence[str]
    study: Study
    warnings: Sequence[str]
    """The text of each of the `notices`."""
    notices: Sequence[Notice]
    """The warnings, each with its `code`, `key`, `case`, `file` and `may_hide_risk`."""
    inputs: Sequence[InputFile]
    outcome: Outcome = field(repr=False, compare=False)
    """What the charts are drawn from. It is not public."""

    def outcome_of(self, kind: type[OutcomeT]) -> OutcomeT:
        assert isinstance(self.outcome, kind)
        return self.outcome

    def __repr__(self) -> str:
        facts = "; ".join(f"{fact.label}: {fact.value}" for fact in self.facts[:4])
        warned = f" Warnings: {len(self.warnings)}." * bool(self.warnings)
        return f"<Result of {(self.study.title or self.study.kind)[:80]}. {facts}.{warned}>"

    def _repr_html_(self) -> str:
        return str(import_module("fatiguekit.studies.report").cell_html(self))

    def to_frame(self, table: str | int | None = None) -> Any:
        """The headline facts, or one of the tables with its numbers in full, as a DataFrame.

        Args:
            table: the title of one of `tables`, or its place from 0. "summary" gives one
                row of all the numbers in `summary`, to join to those of other results.

        >>> import fatiguekit as fk
        >>> fk.run_study(fk.example("sn-fit")).to_frame().columns.tolist()
        ['Result', 'Value', 'Remark']
        """
        import pandas as pd

        if table is None:
            return pd.DataFrame(self.facts, columns=["Result", "Value", "Remark"])
        if table == "summary":
            return pd.DataFrame([dict(dotted_items(self.summary))])
        titles = [each.title for each in self.tables]
        place = table if isinstance(table, int) and 0 <= table < len(titles) else None
        if place is None:
            place = titles.index(check.choice("table", str(table), [*titles, "summary"]))
        return pd.DataFrame(list(self.tables[place].rows), columns=list(self.tables[place].header))

    def plot(self, name: str | None = None) -> Any:
        """One of the study's charts, or all of them, as a HoloViews object.

        Args:
            name: the chart's, such as "failure". A wrong one lists them all.

        >>> import fatiguekit as fk
        >>> type(fk.run_study(fk.example("sn-fit")).plot("curve")).__name__
        'Overlay'
        """
        return import_module("fatiguekit.studies.report").plot(self, name)

    def to_json(self) -> str:
        """The result as strict JSON, in which an infinite or missing value is null.

        >>> import json, fatiguekit as fk
        >>> json.loads(fk.run_study(fk.example("sn-fit")).to_json())["kind"]
        'fitting'
        """
        whole = {
            "kind": self.study.kind,
            "title": self.study.title,
            "verdict": {"status": self.verdict.status, "sentence": self.verdict.sentence},
            **self.summary,
            "assumptions": self.assumptions,
            "warnings": self.warnings,
            "notices": [notice.as_dict() for notice in self.notices],
            "inputs": [file._asdict() for file in self.inputs],
            "version": __version__,
        }
        return json.dumps(_jsonable(whole), indent=2, allow_nan=False)


def dotted_items(value: Any, key: str = "") -> Iterator[tuple[str, Any]]:
    """The values inside nested tables, each with its dotted key."""
    if isinstance(value, list) and value and isinstance(value[0], dict):
        value = dict(enumerate(value))
    if isinstance(value, dict):
        for name, item in value.items():
            yield from dotted_items(item, f"{key}.{name}".lstrip("."))
    else:
        yield key, value


def _jsonable(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, dict):
        return {key: _jsonable(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_jsonable(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def reading_table(what: str, read_as: dict[str, str]) -> list[ResultTable]:
    """What a reader made of a file, as one table; none if there was no file."""
    title = f"What was understood of {what}"
    table = ReadingTable(title, ("Item", "Read as"), list(read_as.items()))
    table.subject = what
    return [table] if read_as else []


def figure_and_odds(probability: float) -> tuple[str, str]:
    """A probability in figures and in words. Below 1e-15 no model deserves a figure."""
    if probability < SMALLEST_SHOWN:
        return "below 1e-15", "negligible"
    return number(probability), odds(probability)


def odds(probability: float) -> str:
    """A probability in words: "1 in 22"."""
    if probability > 0.5:
        return "near certain" if probability > 0.995 else f"{100 * probability:.0f} in 100"
    return f"1 in {number(1 / probability, 2)}" if probability > 1e-300 else "too small to state"
