"""The damage of the whole service: each case's damage in one pass, times its passes."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice
from typing import NamedTuple

from fatiguekit import check
from fatiguekit.damage.lifetime import NEGLIGIBLE_SHARE, passes
from fatiguekit.errors import InputError, RangeWarning, RecordWarning, report
from fatiguekit.messages import Key, Notice
from fatiguekit.studies.assessment.case_damage import CasePass, DamageJob
from fatiguekit.studies.assessment.damage import Damage
from fatiguekit.studies.assessment.resolve import ResolvedAssessment, ResolvedCase
from fatiguekit.studies.context import Context
from fatiguekit.studies.sections.load import BlocksSection, HistorySection

_WARNINGS_OF_A_CODE = 10
_OF_A_METHOD = RangeWarning, RecordWarning


class CaseInService(NamedTuple):
    """A case, what one pass of its load does, and how many passes the service holds."""

    case: ResolvedCase
    one_pass: CasePass
    passes: float

    def damage(self, curve: int) -> float:
        """The case's Miner sum over the service, on the curve with this index."""
        return self.one_pass.by_curve[curve].damage.amount * self.passes


@dataclass(frozen=True, eq=False)
class ServiceDamage:
    """The cases, and their `total` on each curve, at the worst hot spot."""

    cases: Sequence[CaseInService]
    total: list[Damage]

    def warn_for_cases(self, warnings: Sequence[Sequence[Notice]]) -> None:
        """Give the `warnings` of each case, under its name. Cases with the same one share it."""
        by_code: dict[str, dict[str, dict[int, Notice]]] = {}
        for index, of_a_case in enumerate(warnings):
            for notice in of_a_case:
                by_code.setdefault(notice.code, {}).setdefault(notice.text, {})[index] = notice
        for by_text in by_code.values():
            for group in islice(by_text.values(), _WARNINGS_OF_A_CODE):
                (first, notice), *others = group.items()
                with self.cases[first].case.concerning(
                    [self.cases[i].case.name for i, _ in others]
                ):
                    report(notice)

    def relevant_warnings(self) -> list[list[Notice]]:
        """The warnings from each case's load, without those that cannot matter.

        One about a method or a record is left out if all the cases that have its code together do
        little of the damage. So it does not matter into how many cases a load is split.
        """
        given = [each.one_pass.warnings for each in self.cases]
        codes = {n.code for of_a_case in given for n in of_a_case if n.category in _OF_A_METHOD}
        negligible = set()
        for code in codes:
            cases = [c for c in self.cases if any(n.code == code for n in c.one_pass.warnings)]
            damages = (
                (sum(c.damage(i) for c in cases), t.amount) for i, t in enumerate(self.total)
            )
            if all(theirs < NEGLIGIBLE_SHARE * whole for theirs, whole in damages):
                negligible.add(code)
        return [[n for n in of_a_case if n.code not in negligible] for of_a_case in given]


def service_damage(inputs: ResolvedAssessment, context: Context) -> ServiceDamage:
    """Compute every case, with each stress times the factor of the worst hot spot."""
    material, seconds, cases = inputs.material, inputs.structure.seconds, []
    factor, count = float(inputs.spots.factors.max()), len(inputs.cases)
    for index, case in enumerate(inputs.cases):
        job = DamageJob(case.load, inputs.unit, factor, material.curves, material.correction)
        with case.concerning():
            work = partial(_run, job, case.files, context, index, count)
            each = context.step(f"case {index}", (job, case.files, count == 1), work)
            cases.append(CaseInService(case, each, _passes(case, each.by_curve[0].damage, seconds)))
    totals = []
    for index, curve in enumerate(material.curves):
        amount = sum(case.damage(index) for case in cases)
        check.one_finite("The damage (are the stress units alike?)", amount)
        parts = [(case.one_pass.by_curve[index].damage, case.passes) for case in cases]
        total = Damage.total(parts, curve, material.correction)
        totals.append(replace(total, seconds=seconds or total.seconds))
    if not totals[0].cycles:
        message = "No case has a share or occurrences above zero, so there is no load."
        raise InputError(message, code="no-cycles", key="cases")
    service = ServiceDamage(cases, totals)
    service.warn_for_cases(service.relevant_warnings())
    return service


def _passes(case: ResolvedCase, one_pass: Damage, service_s: float | None) -> float:
    """How many passes of a case's load the service holds."""
    if case.cycles is not None:
        return case.cycles / one_pass.cycles
    if case.share is not None and one_pass.seconds is None:
        key = "duration_s" if isinstance(case.load, BlocksSection) else "sample_rate_hz"
        raise InputError(
            "The load fills a time, but it has no duration. Give its ",
            Key(key),
            ", or count it in " + ("occurrences." if case.name else "cycles or repeats."),
            code="missing-key",
        )
    steady = not isinstance(case.load, HistorySection | BlocksSection)
    weights = case.share, case.occurrences, service_s or 0
    event_s = case.keys.duration_s if case.keys else None
    return passes(case.name, *weights, one_pass.seconds, event_s, steady=steady)


def _run(
    job: DamageJob, files: Sequence[str], context: Context, index: int, cases: int
) -> CasePass:
    """Run one case of several, and report its progress as a part of the whole."""

    def on_progress(done: float, what: str) -> None:
        context.progress((index + done) / cases, what)

    return job.run(files, replace(context, on_progress=on_progress), plotted=cases == 1)
