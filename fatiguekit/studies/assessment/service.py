"""The damage of the whole service: of the one load repeated, or of every case."""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from fatiguekit.damage.lifetime import WORTH_A_WARNING, passes, time_at_rest
from fatiguekit.errors import (
    DataWarning,
    InputError,
    RangeWarning,
    RecordWarning,
    warn,
)
from fatiguekit.studies.assessment.cases import CaseSection, in_the_case, load_of, shares_of
from fatiguekit.studies.assessment.damage import Damage, damage_of
from fatiguekit.studies.assessment.material import Material
from fatiguekit.studies.assessment.records import Job, Pass, matching, over_files
from fatiguekit.studies.assessment.schema import AssessmentStudy, StructureSection
from fatiguekit.studies.context import Context, upload_path
from fatiguekit.studies.sections.load import BlockLoad, Load, LongTermLoad


class Case(NamedTuple):
    name: str
    share: float | None
    occurrences: float | None
    passes: float
    each: Pass


@dataclass(frozen=True, eq=False)
class Service:
    """`per_pass` has the damage on each curve. With cases, a pass is the whole service."""

    per_pass: list[Damage]
    passes: float
    extremes: tuple[float, float]
    load: Load | LongTermLoad | None = None
    cases: Sequence[Case] = ()
    at_rest: float = 0.0
    shares_read_as: dict[str, str] = field(default_factory=dict)


def service_of(
    study: AssessmentStudy, material: Material, factor: float, context: Context
) -> Service:
    """With every stress times `factor`, which is that of the worst hot spot."""
    if study.cases:
        return _of_cases(study, study.cases, material, factor, context)
    table = load_of(study)
    load = table.read(context, study.unit).scaled(factor)
    per_pass = [
        context.step(
            f"damage {index}",
            (table, study.unit, factor, curve, material.correction),
            partial(damage_of, load, curve, material.correction, context),
        )
        for index, curve in enumerate(material.curves)
    ]
    return Service(per_pass, _passes(study.structure, load, per_pass[0]), load.extremes, load)


def _passes(structure: StructureSection, load: Load | LongTermLoad, damage: Damage) -> float:
    if structure.seconds is None:
        return structure.service / (damage.cycles if structure.service_unit == "cycles" else 1)
    if damage.seconds is None:
        cause = "the record has no time column. Give its sample rate"
        if isinstance(load, BlockLoad):
            cause = "the blocks have no duration. Give the duration_s of one pass"
        raise InputError(
            f"The service is in {structure.service_unit}, but {cause}, or the service in cycles "
            "or repeats."
        )
    return structure.seconds / damage.seconds


def _of_cases(
    study: AssessmentStudy,
    given: Sequence[CaseSection],
    material: Material,
    factor: float,
    context: Context,
) -> Service:
    shares, read_as = shares_of(given, study.wind, study.share_table, context)
    seconds = study.structure.seconds or 0
    at_rest, cases, patterned, uses = time_at_rest(shares), [], set[str](), Counter[str]()
    for index, (case, share) in enumerate(zip(given, shares, strict=True)):
        job = Job(case.load, study.unit, factor, material.curves, material.correction)
        file = getattr(case.load, "file", None)
        with _naming(case):
            names = matching(file, context) if file else []
            work = partial(_pass_of, job, names, context, index, len(given))
            each = context.step(f"case {index}", (job, names), work)
        uses.update(map(upload_path, names))
        patterned.update(map(upload_path, names) if names != [file] else ())
        steady = bool(case.spectrum or case.weibull)
        pass_s = each.damages[0].seconds
        count = passes(
            case.name, share, case.occurrences, seconds, pass_s, case.duration_s, steady=steady
        )
        cases.append(Case(case.name, share, case.occurrences, count, each))
    if twice := [name for name in uses if uses[name] > 1 and name in patterned]:
        warn(DataWarning, f"{twice[0]} matches the files of two cases, and counts in both.")
    per_pass = [
        replace(
            Damage.total(
                [(c.each.damages[i], c.passes) for c in cases], curve, material.correction
            ),
            seconds=seconds,
        )
        for i, curve in enumerate(material.curves)
    ]
    if not per_pass[0].cycles:
        raise InputError("No case has a share or occurrences above zero, so there is no load.")
    _warn_of(cases, per_pass[0].amount)
    ends = [case.each.extremes for case in cases if case.passes]
    return Service(per_pass, 1.0, (np.min(ends), np.max(ends)), None, cases, at_rest, read_as)


def _pass_of(job: Job, names: list[str], context: Context, index: int, cases: int) -> Pass:
    def report(done: float, what: str) -> None:
        context.progress((index + done) / cases, what)

    inner = replace(context, on_progress=report)
    return over_files(job, names, inner) if len(names) > 1 else job.on(inner, *names)


@contextmanager
def _naming(case: CaseSection) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        error.restate(error.notice.prefixed(f"{in_the_case(case.name)} "))
        raise


def _warn_of(cases: Sequence[Case], damage: float) -> None:
    by_message: dict[tuple[type[Any], str], list[str]] = {}
    for case in cases:
        minor = case.each.damages[0].amount * case.passes < WORTH_A_WARNING * damage
        for warning in case.each.warnings:
            if not (minor and warning.category in (RangeWarning, RecordWarning)):
                by_message.setdefault((warning.category, str(warning)), []).append(case.name)
    for (category, message), names in list(by_message.items())[:10]:
        warn(category, f"In {', '.join(names):.200}: {message}")
