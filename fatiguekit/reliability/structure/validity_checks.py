"""Warnings about a structure's curve and sources, for the library and the study alike."""

import re
from collections.abc import Iterable, Mapping, Sequence

from fatiguekit.errors import DataWarning, RangeWarning, warn
from fatiguekit.material.curve import SNCurve
from fatiguekit.material.design_curves import DesignCurve, eurocode_category_of
from fatiguekit.material.mean_stress import Correction
from fatiguekit.material.sn_fit import SNFit
from fatiguekit.messages import Key, Wording
from fatiguekit.reliability.structure.sources import JCSS_SCATTER_LOG10
from fatiguekit.reliability.uncertainty import Uncertainty

CURVE_SCATTER_NAMES = r"\bs-?n\b|curve|material scatter"
"""A pattern for the names that users give to the scatter of an S-N curve."""
_NO_CREDIT = "Switch ", Key("compressive_credit"), " off"


def warn_of_inputs(
    curve: SNCurve | DesignCurve | SNFit, correction: Correction, given: Sequence[Uncertainty]
) -> None:
    """Give the warnings about the arguments of `fatigue_reliability`."""
    if isinstance(curve, DesignCurve) and curve.name:
        warn_of_compressive_credit(correction)
    if isinstance(curve, DesignCurve | SNFit):
        warn_if_covered(given, {CURVE_SCATTER_NAMES: "the curve's scatter"})
    elif eurocode_category_of(curve) and not _names_matching(given, CURVE_SCATTER_NAMES):
        warn_of_no_scatter(("Use a DesignCurve with ", Key("scatter_log10")))


def warn_of_no_scatter(remedy: Wording) -> None:
    """Warn that a Eurocode curve is taken as exact. `remedy` is a sentence with no full stop."""
    warn(
        RangeWarning,
        "The Eurocode curve is a characteristic one, and its scatter is missing, so small "
        "probabilities may be far too small. ",
        remedy,
        f"; JCSS's generic value is {JCSS_SCATTER_LOG10}.",
        code="no-scatter",
    )


def warn_of_compressive_credit(correction: Correction, remedy: Wording = _NO_CREDIT) -> None:
    """Warn if a design curve is given a credit for compression. `remedy` begins a sentence."""
    if correction is not None and correction.compressive_credit:
        warn(
            RangeWarning,
            "A design curve is for the whole stress range, since an as-welded detail has "
            "tensile residual stress. ",
            remedy,
            ", unless the detail is not welded or is stress-relieved and the code allows a credit.",
            code="compressive-credit",
        )


def warn_if_covered(
    given: Sequence[Uncertainty], covered: Mapping[str, Wording], remedy: Wording = ""
) -> None:
    """Warn of each uncertainty whose name suggests that another source holds it already.

    `covered` maps a pattern of names to that source, which is empty if there is none. `remedy` is
    put after the message as it is.
    """
    for pattern, source in covered.items():
        for name in _names_matching(given, pattern) if source else ():
            warn(
                DataWarning,
                f"A source may be counted twice. The uncertainty {name!r:.60} seems to be covered ",
                ("by ", source, " already.", remedy),
                code="counted-twice",
                key="uncertainties",
                may_hide_risk=False,
            )


def _names_matching(given: Iterable[Uncertainty], pattern: str) -> list[str]:
    return [u.name for u in given if u.acts_on == "life" and re.search(pattern, u.name, re.I)]
