"""Step 3 of the assessment page: the service, the members and the critical damage."""

from typing import Any

from fatiguekit.ui import uploads
from fatiguekit.ui.choices import alternatives, has, named, or_zero
from fatiguekit.ui.controls import Number, Select, Slider, Switch
from fatiguekit.ui.forms.assessment import sources
from fatiguekit.ui.forms.assessment.cases import has_a_record
from fatiguekit.ui.page import StudyPage

_TARGETS: dict[str, dict[str, Any]] = {
    "The whole service": {},
    "Every year": {"structure.annual_risk": 1e-4},
}


def controls(page: StudyPage) -> list[Any]:
    given, median, weibull = has("critical.mean"), has("critical.median"), has("critical.scale")
    criticals: dict[str, dict[str, Any]] = {
        "A mean and a CV": {"critical.mean": 1.0, "critical.cv": 0.65, "critical.minimum": 0.0},
        "A median and a CV": {"critical.median": 1.0, "critical.cv": 0.3},
        "A Weibull scale and shape": {
            "critical.scale": 0.9791,
            "critical.shape": 1.3289,
            "critical.minimum": 0.0,
        },
        "Fitted to Miner sums": {
            "critical.sample": {"file": "", "method": "likelihood", "parameters": 2}
        },
        "The scatter of the S-N tests": {"critical.from_tests": True},
    }
    sample, reading = uploads.sample_controls(page, "critical.sample", "Upload Miner sums")
    main = [
        Number(
            "structure.service",
            "Service",
            "How long the structure is under this load.",
            unit=lambda draft: draft["structure"].get("service_unit"),
        ),
        Select(
            "structure.service_unit",
            "Unit of service",
            "Years mean continuous loading. A repeat is one pass of the record.",
            named("cycles", "seconds", "hours", "years", "repeats"),
        ),
        Number(
            "structure.members",
            "Members",
            "Parts under the same load, in a series system.",
            whole=True,
        ),
        alternatives(
            "The target is for", "Offshore and wind codes set one for every year.", _TARGETS
        ),
        Number(
            "structure.risk",
            "Target probability",
            "The acceptable probability of failure over the service life.",
            when=lambda draft: not has("structure.annual_risk")(draft),
        ),
        Number(
            or_zero("structure.annual_risk"),
            "Target annual probability",
            "The acceptable probability of failure in any one year.",
            when=has("structure.annual_risk"),
        ),
        Slider(
            "structure.damage_cv",
            "CV of the damage",
            "All uncertainty in the damage, as one coefficient of variation. Where the curve "
            "bends, add an uncertainty on stress instead.",
            0,
            2,
            0.01,
        ),
        Switch(
            "structure.record_uncertainty",
            "Uncertainty from the record's length",
            "A short record leaves the damage uncertain. Switch this off if the load repeats "
            "exactly.",
            when=has_a_record,
        ),
        alternatives(
            "The critical damage is",
            "The Miner sum at failure. Take it from one source, so that no scatter counts twice.",
            criticals,
        ),
        Number(
            or_zero("critical.mean"), "Mean critical damage", "Miner's rule says 1.", when=given
        ),
        Number(
            or_zero("critical.median"),
            "Median critical damage",
            "The log-normal's median. Miner's rule says 1.",
            when=median,
        ),
        Slider(
            "critical.cv",
            "CV of the critical damage",
            "0.65 with the specimens' scatter, or 0.3 if the curve has its own.",
            0,
            2,
            0.01,
            when=lambda d: given(d) or median(d),
        ),
        Number(
            or_zero("critical.scale"),
            "Weibull scale λ",
            "63 % fail before the minimum plus this sum.",
            when=weibull,
        ),
        Number("critical.shape", "Weibull shape k", "Smaller means more scatter.", when=weibull),
        Number(
            "critical.minimum",
            "Minimum critical damage",
            "None fail below this sum.",
            when=lambda d: given(d) or weibull(d),
        ),
        *sample,
    ]
    more = [
        Number(
            "structure.survived",
            "Life already survived",
            "The probabilities are conditional on it. It is in the unit of service.",
        ),
        Number(
            "structure.equivalent_cycles",
            "Cycles of the equivalent load",
            "If empty, one cycle per second of service is used.",
        ),
        Number(
            "structure.crandall_damping_ratio",
            "Damping ratio for Crandall's CV",
            "If given, the load's own randomness is added to the CV of the damage.",
        ),
    ]
    return [
        page.form(*main, *sources.buttons()),
        *sources.tables(page),
        page.folded("Life already survived, and other options", *more),
        page.reading("How to read the Miner sums", *reading),
    ]
