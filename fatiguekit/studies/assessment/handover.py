"""An assessment as a case for the explorer."""

from dataclasses import replace

import numpy as np

from fatiguekit.errors import InputError, collect_warnings
from fatiguekit.studies.assessment.damage import amounts
from fatiguekit.studies.assessment.outcome import AssessmentOutcome
from fatiguekit.studies.explorer.keys import BOUNDS, ExplorerStudy
from fatiguekit.studies.result import number
from fatiguekit.studies.text import study_from


def to_explorer(outcome: AssessmentOutcome) -> ExplorerStudy:
    """The note of the new study says whatever could not be carried over exactly."""
    on_curve = outcome.curves[0]
    curve, structure = on_curve.curve, on_curve.structure
    if not on_curve.damage:
        raise InputError("This load does no damage, so the explorer has no curve to draw.")
    low, high = BOUNDS["exponent"]
    if not low <= curve.exponent <= high:
        raise InputError(f"The explorer takes S-N exponents from {low:g} to {high:g}.")
    # The slider steps by a half from its start, so that it meets the assessment's own exponent.
    steps = curve.exponent + np.arange(-12, 13) / 2
    exponents = [float(e) for e in steps if low <= e <= high]
    curves = [
        replace(curve, exponent=e, knees=tuple((n, m * e / curve.exponent) for n, m in curve.knees))
        for e in exponents
    ]
    with collect_warnings():
        damages = amounts(outcome.load, curves, outcome.material.correction)
    wanted = {
        "damage_cv": on_curve.damage_cv,
        "critical_cv": on_curve.critical.cv,
        "safety_factor": on_curve.critical.mean / on_curve.damage,
        "members": structure.members,
        "risk": structure.risk,
    }
    held = {key: min(max(value, BOUNDS[key][0]), BOUNDS[key][1]) for key, value in wanted.items()}
    notes = [
        "From the assessment page. Changing β turns the S-N curve about its strength at one cycle."
    ]
    notes += [
        f"Its {key.replace('_', ' ')}, {number(wanted[key])}, is beyond the slider and is set to "
        f"{number(value)}."
        for key, value in held.items()
        if value != wanted[key]
    ]
    if on_curve.critical.fitted or on_curve.critical.by_family["weibull"].support()[0] > 0:
        notes.append(
            "Here both families have one mean and CV, and no minimum, so the probabilities "
            "differ from the assessment's."
        )
    cycles = [float(f"{on_curve.per_pass.cycles / max(amount, 1e-180):.10g}") for amount in damages]
    own = {"critical_mean": on_curve.critical.mean, "exponents": exponents, "cycles": cycles}
    heading = {
        "format": 1,
        "kind": "explorer",
        "title": outcome.study.title,
        "note": " ".join(notes),
    }
    study = study_from({**heading, **held, "case": "own", "exponent": curve.exponent, "own": own})
    assert isinstance(study, ExplorerStudy)
    return study
