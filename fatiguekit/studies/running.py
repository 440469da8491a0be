"""Running a study."""

import os
from concurrent.futures import Executor
from pathlib import Path

from fatiguekit.errors import collect_warnings
from fatiguekit.studies.base import Study
from fatiguekit.studies.context import Context
from fatiguekit.studies.kinds import package
from fatiguekit.studies.result import Result
from fatiguekit.studies.text import load_study


def run_study(
    study: Study | str | os.PathLike[str],
    *,
    folder: str | os.PathLike[str] | None = None,
    executor: Executor | None = None,
) -> Result:
    """Run a study, or the study in a file.

    The files that it names are found from `folder`: by default the study file's own, or the
    working directory. Warnings are not raised but kept, in `Result.warnings`.
    """
    home = Path()
    if not isinstance(study, Study):
        home, study = Path(study).parent, load_study(study)
    return run_in(Context(folder=Path(folder or home), executor=executor), study)


def run_in(context: Context, study: Study) -> Result:
    kind = package(study.kind)
    with collect_warnings() as warnings:
        outcome = kind.compute(study, context)
        findings = kind.findings(outcome)
    return Result(
        **vars(findings),
        study=study,
        outcome=outcome,
        warnings=[str(warning) for warning in warnings],
        inputs=list(context.inputs.values()),
    )
