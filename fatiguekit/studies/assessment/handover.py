"""An assessment as a case for the explorer."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fatiguekit.display import number
from fatiguekit.errors import InputError
from fatiguekit.reliability.structure.model import FIT_SOURCE, LIMIT_SOURCE
from fatiguekit.studies.assessment.compute import RECORD, AssessmentOutcome
from fatiguekit.studies.explorer.schema import BOUNDS, ExplorerStudy
from fatiguekit.studies.text import study_from_data

_SLIDERS = {
    "structure.damage_cv": ["damage_cv"],
    "structure.members": ["members"],
    "structure.risk": ["risk"],
    "critical.cv": ["critical_cv"],
    "critical.sample": ["critical_cv", "safety_factor"],
    "material.curve.exponent": ["exponent", "safety_factor"],
}
"""The explorer's keys that depend on each of the assessment's. Any other bears on the lives."""


def to_explorer(outcome: AssessmentOutcome, from_example: Sequence[str] = ()) -> ExplorerStudy:
    """An explorer study of the first curve. Its note says what could not be carried over."""
    on_curve = outcome.curves[0]
    curve, structure = on_curve.curve, on_curve.structure
    if not on_curve.damage:
        raise InputError(
            "This load does no damage, so the explorer has no curve to draw.",
            code="not-transferable",
        )
    if (
        outcome.inputs.uncertainties
        or outcome.inputs.material.scatter
        or outcome.inputs.has_spots
        or structure.survived
    ):
        raise InputError(
            "The explorer has one CV for the damage and one for the critical damage, which cannot "
            "stand for this case's other uncertainties, hot spots or years survived. See the table "
            '"Which assumption matters" instead.',
            code="not-transferable",
        )
    low, high = BOUNDS["exponent"]
    if not low <= curve.exponent <= high:
        raise InputError(
            f"The explorer takes S-N exponents from {low:g} to {high:g}.", code="not-transferable"
        )
    # The slider steps by a half from its start, so that it meets the assessment's own exponent.
    steps = curve.exponent + np.arange(-12, 13) / 2
    exponents = [float(e) for e in steps if low <= e <= high]
    curves = [
        replace(curve, exponent=e, knees=tuple((n, m * e / curve.exponent) for n, m in curve.knees))
        for e in exponents
    ]
    loading, critical = on_curve.loading, outcome.inputs.critical
    damages = [loading.exposure.damage(each, loading.correction) for each in curves]
    anchor = on_curve.damage / loading.exposure.damage(curve, loading.correction)
    damages = [anchor * amount for amount in damages]
    wanted = {
        "damage_cv": on_curve.damage_cv,
        "critical_cv": critical.cv,
        "safety_factor": float(f"{critical.mean / on_curve.damage:.10g}"),
        "members": structure.members,
        "risk": structure.risk,
    }
    held = {key: min(max(value, BOUNDS[key][0]), BOUNDS[key][1]) for key, value in wanted.items()}
    notes = [
        "From an assessment. Changing β rotates the S-N curve about its strength at one cycle."
    ]
    notes += [
        f"Its {key.replace('_', ' ')}, {number(wanted[key])}, is beyond the explorer's range and "
        f"is set to {number(value)}."
        for key, value in held.items()
        if value != wanted[key]
    ]
    if critical.fitted or critical.by_family["weibull"].support()[0] > 0:
        notes.append(
            "Here both distributions have one mean and CV, and no minimum, so the probabilities "
            "differ from the assessment's."
        )
    if left_out := [
        name
        for name in (FIT_SOURCE, LIMIT_SOURCE, RECORD)
        if name in on_curve.by_family["lognormal"].importance
    ]:
        whole = number(on_curve.by_family["lognormal"].failure_probability)
        notes.append(
            f"It leaves out these sources, with which the log-normal probability is {whole}: "
            f"{', '.join(left_out)}."
        )
    marked = _depending_on(from_example or outcome.study.from_example or ())
    notes += ["Its lives still rest on values from an example."] * ("safety_factor" in marked)
    lives = [float(f"{structure.service / max(amount, 1e-180):.10g}") for amount in damages]
    own = {"critical_mean": critical.mean, "exponents": exponents, "cycles": lives}
    own |= {} if structure.service_unit == "cycles" else {"unit": structure.service_unit}
    heading = {
        "format": 1,
        "kind": "explorer",
        "title": outcome.study.title,
        "note": " ".join(notes),
        **({"from_example": marked} if marked else {}),
    }
    study = study_from_data(
        {**heading, **held, "case": "own", "exponent": curve.exponent, "own": own}
    )
    assert isinstance(study, ExplorerStudy)
    return study


def _depending_on(keys: Sequence[str]) -> list[str]:
    """The explorer's keys that depend on any of these keys of the assessment."""
    found: set[str] = set()
    for key in keys:
        named = (each for name, each in _SLIDERS.items() if f"{key}.".startswith(f"{name}."))
        found.update(next(named, ["safety_factor"]))
    return sorted(found)
