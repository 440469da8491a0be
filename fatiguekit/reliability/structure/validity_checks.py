"""Warnings about a structure's curve and sources, for the library and the study alike."""

import re
from collections.abc import Iterable, Sequence
from functools import cache

from fatiguekit.damage.exposure import Correction
from fatiguekit.errors import DataWarning, RangeWarning, warn
from fatiguekit.material.curve import EUROCODE_CATEGORIES, SNCurve
from fatiguekit.material.design_curves import DesignCurve
from fatiguekit.material.sn_fit import SNFit
from fatiguekit.reliability.structure.sources import JCSS_SCATTER_LOG10
from fatiguekit.reliability.uncertainty import Uncertainty

OF_THE_CURVE = r"\bs-?n\b|curve|material scatter"


def warn_of_inputs(
    curve: SNCurve | DesignCurve | SNFit, correction: Correction, given: Sequence[Uncertainty]
) -> None:
    if isinstance(curve, DesignCurve) and curve.name:
        warn_of_a_credit(correction)
    if isinstance(curve, DesignCurve | SNFit):
        warn_if_covered(given, {OF_THE_CURVE: "the curve's scatter"})
    elif curve in _eurocode() and not _named(given, OF_THE_CURVE):
        warn_of_no_scatter("Use a DesignCurve with scatter_log10")


@cache
def _eurocode() -> list[SNCurve]:
    return [SNCurve.eurocode(category) for category in EUROCODE_CATEGORIES]


def warn_of_no_scatter(remedy: str) -> None:
    warn(
        RangeWarning,
        "The Eurocode curve is a characteristic one, and its scatter is missing, so small "
        f"probabilities may be far too small. {remedy}; JCSS's generic value is "
        f"{JCSS_SCATTER_LOG10}.",
    )


def warn_of_a_credit(correction: Correction) -> None:
    if correction is not None and correction.compressive_credit:
        warn(
            RangeWarning,
            "A design curve is for the whole stress range, since an as-welded detail has "
            "tensile residual stress. Switch compressive_credit off, unless the detail is not "
            "welded or is stress-relieved and the code allows a credit.",
        )


def warn_if_covered(given: Sequence[Uncertainty], covered: dict[str, str]) -> None:
    """`covered` maps a pattern of names to the source, if any, that holds them already."""
    for words, other in covered.items():
        for name in _named(given, words) if other else ():
            warn(
                DataWarning,
                f"A source may be counted twice. The uncertainty {name!r:.60} seems to be covered "
                f"by {other} already.",
            )


def _named(given: Iterable[Uncertainty], words: str) -> list[str]:
    return [u.name for u in given if u.acts_on == "life" and re.search(words, u.name, re.I)]
