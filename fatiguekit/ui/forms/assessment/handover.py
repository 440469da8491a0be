"""The buttons that send a fit to the assessment, and an assessment to the explorer."""

from typing import Any

from fatiguekit.errors import InputError
from fatiguekit.material.sn_fit import SNFit
from fatiguekit.studies.assessment.compute import AssessmentOutcome
from fatiguekit.studies.assessment.handover import to_explorer
from fatiguekit.studies.fitting.compute import FittingOutcome
from fatiguekit.studies.sections.sample import FittedSample
from fatiguekit.ui.draft import Draft
from fatiguekit.ui.explorer.link import link
from fatiguekit.ui.marks import Marks, pairs
from fatiguekit.ui.page import StudyPage
from fatiguekit.ui.parts import Button, Reply
from fatiguekit.units import stress_factor


def to_the_explorer(page: StudyPage) -> Button:
    def go() -> Reply:
        example_values = page.marks.keys(page.data_of(page.draft))
        return {"go": link(to_explorer(page.result.outcome_of(AssessmentOutcome), example_values))}

    return Button("Send this case to the explorer", go, needs_a_result=True)


def to_the_assessment(page: StudyPage) -> Button:
    """The button that sends a fit's data as typed values, so the assessment needs no file."""

    def go() -> Reply:
        outcome = page.result.outcome_of(FittingOutcome)
        fit, keys = outcome.fit, outcome.study.sample
        sent: dict[str, Any]
        if isinstance(fit, SNFit):
            data = {
                "amplitude": fit.tests.stress,
                "cycles": fit.tests.cycles,
                "runout": fit.tests.runout,
            }
            how = {key: getattr(fit, key) for key in ("distribution", "model", "confidence")}
            sent = {"tests": {k: v.tolist() for k, v in data.items()} | how, "unit": fit.tests.unit}
        elif isinstance(fit, FittedSample) and keys is not None and not fit.sample.unit:
            names = "values", "runout", *["last_intact"] * bool(fit.sample.between.any())
            columns = {name: getattr(fit.sample, name).tolist() for name in names}
            sent = {"sample": columns | {"method": keys.method, "parameters": keys.parameters}}
        else:
            raise InputError(
                "The assessment takes an S-N curve, or a fit to Miner sums, which have no unit.",
                code="not-transferable",
            )
        is_an_examples = any(
            page.marks.has(page.draft, key) for key in ("tests.cycles", "sample.values")
        )
        return {"go": "assessment", "carry": sent | {"is_borrowed": is_an_examples}}

    return Button("Use this fit in the assessment", go, needs_a_result=True)


def take_a_fit(draft: Draft, sent: dict[str, Any], marks: Marks) -> None:
    """Put a fit in place of the curve or the critical damage, and leave the rest as it is."""
    before = pairs(draft)
    if "tests" in sent:
        tests, unit = sent["tests"], draft.get("unit", "")
        factor = 1.0 if sent["unit"] == unit else stress_factor(sent["unit"], unit)
        if factor is None:
            raise InputError(
                f"The fit is in {sent['unit']}, and this assessment in {unit}. Give both one unit, "
                "and send the fit again.",
                code="unit-mismatch",
            )
        tests["amplitude"] = [factor * each for each in tests["amplitude"]]
        kept = {key: item for key, item in draft["material"].items() if key == "mean_stress"}
        draft["material"] = {"tests": tests, "fit_uncertainty": True, **kept}
    else:
        draft["critical"] = {"sample": sent["sample"]}
    (marks.offered if sent["is_borrowed"] else marks.typed)(pairs(draft) - before)
