"""An assessment as a case for the explorer."""

from dataclasses import replace

import numpy as np

from fatiguekit.errors import InputError, collect_warnings
from fatiguekit.studies.assessment.structure import Assessed
from fatiguekit.studies.explorer import BOUNDS, ExplorerStudy
from fatiguekit.studies.result import Result, number
from fatiguekit.studies.text import study_from


def to_explorer(result: Result) -> ExplorerStudy:
    """The note of the new study says whatever could not be carried over exactly."""
    assessed: Assessed = result.detail
    outcome = assessed.outcomes[0]
    curve, structure = outcome.curve, outcome.structure
    if not outcome.damage:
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
        amounts = assessed.load.amounts(curves, assessed.material.correction)
    wanted = {
        "damage_cv": outcome.damage_cv,
        "critical_cv": outcome.critical.cv,
        "safety_factor": outcome.critical.mean / outcome.damage,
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
    if outcome.critical.fitted or outcome.critical.by_family["weibull"].support()[0] > 0:
        notes.append(
            "Here both families have one mean and CV, and no minimum, so the probabilities "
            "differ from the assessment's."
        )
    cycles = [float(f"{outcome.per_pass.cycles / max(amount, 1e-180):.10g}") for amount in amounts]
    own = {"critical_mean": outcome.critical.mean, "exponents": exponents, "cycles": cycles}
    heading = {
        "format": 1,
        "kind": "explorer",
        "title": result.study.title,
        "note": " ".join(notes),
    }
    study = study_from({**heading, **held, "case": "own", "exponent": curve.exponent, "own": own})
    assert isinstance(study, ExplorerStudy)
    return study
