"""Running a study."""

import os
from concurrent.futures import Executor
from pathlib import Path

from fatiguekit.display import Fact
from fatiguekit.errors import InputError, collect_warnings
from fatiguekit.studies.context import Context, files_named
from fatiguekit.studies.keys import with_full_keys
from fatiguekit.studies.kinds import module_of
from fatiguekit.studies.result import Findings, Result, TargetFact
from fatiguekit.studies.schema import Study
from fatiguekit.studies.text import load_study
from fatiguekit.studies.verdict import in_doubt


def run_study(
    study: Study | str | os.PathLike[str],
    *,
    folder: str | os.PathLike[str] | None = None,
    executor: Executor | None = None,
) -> Result:
    """Run a study, or the study in a file.

    The files that it names are found from `folder`: by default that of the file which the study
    was loaded from, or else the working directory. Warnings are not raised but kept, in
    `Result.warnings`.

    Args:
        study: from `example`, `make_study` or `load_study`, or the path of a study file.
        folder: where its files are.
        executor: for a long simulation, such as `risk.dask_executor` gives.

    >>> import fatiguekit as fk
    >>> run_study(fk.example("sn-fit")).study.kind
    'fitting'
    """
    if isinstance(study, Study):
        home = _usual_folder(study) if folder is None else Path(folder)
    else:
        home, study = Path(study).parent if folder is None else Path(folder), load_study(study)
    return run_in(Context(folder=home, uploads=study._origin.in_memory, executor=executor), study)


def _usual_folder(study: Study) -> Path:
    """The study's own folder, unless its files are only in the working directory."""
    names = [name for _, name in files_named(study.model_dump())]
    folders = study._origin.folder, Path()
    return next((f for f in folders if all(os.path.isfile(f / n) for n in names)), folders[0])


def run_in(context: Context, study: Study) -> Result:
    """Run a study with the files of `context`. Every page, notebook and command comes here."""
    names = [case.name for case in getattr(study, "cases", None) or ()]
    try:
        with collect_warnings() as given:
            outcome = module_of(study.kind, "compute").compute(study, context)
            findings: Findings = module_of(study.kind, "summary").summarize(outcome)
    except InputError as error:
        error.restate(with_full_keys(error.notice, type(study), names))
        raise
    notices = [with_full_keys(notice, type(study)) for notice in (*study._origin.warnings, *given)]
    is_in_doubt = any(notice.may_hide_risk for notice in notices)
    return Result(
        summary=findings.summary,
        verdict=in_doubt(findings.verdict) if is_in_doubt else findings.verdict,
        facts=[_stated(fact, is_in_doubt) for fact in findings.facts],
        tables=findings.tables,
        assumptions=[*study._origin.conversions, *findings.assumptions],
        study=study,
        warnings=[notice.text for notice in notices],
        notices=notices,
        inputs=list(context.inputs.values()),
        outcome=outcome,
    )


def _stated(fact: Fact | TargetFact, is_in_doubt: bool) -> Fact:
    """The fact, with its remark on the target softened if a warning may hide a higher risk."""
    if not isinstance(fact, TargetFact):
        return fact
    return fact.fact._replace(remark=fact.remark_in_doubt) if is_in_doubt else fact.fact
