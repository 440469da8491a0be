"""An assessment in the one form that is checked and computed, however it was given.

The material and the critical damage are in the study's unit, a single load is a list of one case,
and a pattern is the files that it matches. A record is read only when its case is computed, so that
memory does not grow with the number of files.
"""

from collections import Counter
from collections.abc import Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from fatiguekit.damage.lifetime import time_at_rest
from fatiguekit.errors import DataWarning, concerning, warn
from fatiguekit.reliability.uncertainty import Uncertainty
from fatiguekit.studies.assessment.cases import CaseSection, LoadTable, shares_of
from fatiguekit.studies.assessment.critical import CriticalDamage
from fatiguekit.studies.assessment.material import ResolvedMaterial
from fatiguekit.studies.assessment.schema import AssessmentStudy, StructureSection
from fatiguekit.studies.assessment.spots import Spots
from fatiguekit.studies.context import Context, upload_path


@dataclass(frozen=True)
class ResolvedCase:
    """One load, and how much of it the service holds: a `share`, `occurrences` or `cycles`.

    Attributes:
        keys: the case as the study gives it; None for a study's single load.
        name: empty for a study's single load.
        load_key: the dotted key of its load, such as "cases.2.history".
        files: those that its load names or matches; none if the load is typed in.
    """

    name: str
    load_key: str
    load: LoadTable
    share: float | None = None
    occurrences: float | None = None
    cycles: float | None = None
    files: Sequence[str] = ()
    keys: CaseSection | None = None

    @property
    def is_a_pattern(self) -> bool:
        return bool(self.files) and self.files[0] != getattr(self.load, "file", None)

    def concerning(self, others: Sequence[str] = ()) -> AbstractContextManager[None]:
        """A context manager under which warnings and errors name this case, and any `others`."""
        names = ", ".join(f"{name[:100]!r}" for name in (self.name, *others[:3]))
        names += f" and {len(others) - 3:,} more" * (len(others) > 3)
        prefix = f"In the case{'s' * bool(others)} {names}: " if self.name else ""
        return concerning(self.load_key, case=self.name, prefix=prefix)


@dataclass(frozen=True, eq=False)
class ResolvedAssessment:
    """All that the computation and the checks know of an assessment.

    Attributes:
        at_rest: the share of the time that no case fills.
        spots: a single nameless one, with a factor of 1, unless the study `has_spots`.
    """

    unit: str
    cases: list[ResolvedCase]
    at_rest: float
    shares_read_as: dict[str, str]
    material: ResolvedMaterial
    uncertainties: list[Uncertainty]
    critical: CriticalDamage
    structure: StructureSection
    spots: Spots
    has_spots: bool

    @property
    def members(self) -> int:
        """The number of members in the whole structure."""
        return int(self.structure.members * self.spots.counts.sum())


def resolve(study: AssessmentStudy, context: Context) -> ResolvedAssessment:
    """Read the study's small tables, fit its tests, and list its cases with their files."""
    spots = Spots.of(study.hot_spots) if study.hot_spots else None
    if (table := study.hot_spot_table) is not None:
        with concerning("hot_spot_table", file=context.label(table.file)):
            spots = context.step("hot spots", table, lambda: table.read(context))
    with concerning("material"):
        material = study.material.resolve(context, study.unit)
    shares, read_as = shares_of(study.cases or (), study.wind, study.share_table, context)
    cases = [_with_its_files(case, context) for case in _cases(study, shares)]
    _warn_of_files_in_two_cases(cases)
    with concerning("cases"):
        at_rest = time_at_rest(shares) if study.cases else 0.0
    with concerning("critical"):
        work = partial(study.critical.resolve, context, material.fit)
        critical = context.step("critical", (study.critical, study.material, study.unit), work)
    return ResolvedAssessment(
        unit=study.unit,
        cases=cases,
        at_rest=at_rest,
        shares_read_as=read_as,
        material=material,
        uncertainties=[each.uncertainty() for each in study.uncertainties],
        critical=critical,
        structure=study.structure,
        spots=spots or Spots([""], np.ones(1), np.ones(1), {}),
        has_spots=spots is not None,
    )


def _cases(study: AssessmentStudy, shares: Sequence[float | None]) -> list[ResolvedCase]:
    """The study's cases, or its single load as a case that fills the service."""
    if study.cases is None:
        case, structure = ResolvedCase("", study.form, study.load), study.structure
        if structure.service_unit == "repeats":
            return [replace(case, occurrences=structure.service)]
        if structure.service_unit == "cycles":
            return [replace(case, cycles=structure.service)]
        return [replace(case, share=1.0)]
    return [
        ResolvedCase(
            case.name,
            f"cases.{index}.{case.form}",
            case.load,
            share,
            case.occurrences,
            keys=case,
        )
        for index, (case, share) in enumerate(zip(study.cases, shares, strict=True))
    ]


def _with_its_files(case: ResolvedCase, context: Context) -> ResolvedCase:
    if (name := getattr(case.load, "file", None)) is None:
        return case
    with case.concerning():
        return replace(case, files=context.matching(name))


def _warn_of_files_in_two_cases(cases: Sequence[ResolvedCase]) -> None:
    """Warn if a pattern matches another case's file. Naming one twice is taken as meant."""
    uses = Counter(upload_path(file) for case in cases for file in case.files)
    matched = (upload_path(file) for case in cases if case.is_a_pattern for file in case.files)
    if twice := next((file for file in matched if uses[file] > 1), None):
        message = f"{twice} matches the files of two cases, and counts in both."
        warn(DataWarning, message, code="file-in-two-cases", key="cases", file=twice)
