"""A study's warnings, for a cell that shows only its charts."""

from fatiguekit import check
from fatiguekit.errors import report
from fatiguekit.studies.result import Result


def warn_of(result: Result) -> None:
    """Give each warning that the study's `result` has kept, as a `FatigueWarning`.

    Inside `interact` or `warnings_shown`, each becomes a notice of its own.

    Args:
        result: from `run_study`.

    >>> import fatiguekit as fk
    >>> from fatiguekit.errors import collect_warnings
    >>> result = fk.run_study(fk.example("kolenda"))
    >>> with collect_warnings() as given:
    ...     warn_of(result)
    >>> len(given)
    3
    """
    check.instance("result", result, Result)
    for notice in result.notices:
        report(notice)
