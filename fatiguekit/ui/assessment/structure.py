"""Step 3 of the assessment page: the service, the members and the critical damage."""

from typing import Any

from fatiguekit.ui import uploads
from fatiguekit.ui.choices import alternatives, has, named
from fatiguekit.ui.controls import Choice, Number, Slider, Text
from fatiguekit.ui.page import StudyPage


def controls(page: StudyPage) -> list[Any]:
    given, weibull = has("critical.mean"), has("critical.scale")
    sources: dict[str, dict[str, Any]] = {
        "A mean and a CV": {"critical.mean": 1.0, "critical.cv": 0.65, "critical.minimum": 0.0},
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
        Number("structure.service", "Service", "How long the structure is under this load."),
        Choice(
            "structure.service_unit",
            "Unit of service",
            "Years are of unbroken load; repeats are of the record.",
            named("cycles", "seconds", "hours", "years", "repeats"),
        ),
        Number(
            "structure.members",
            "Members",
            "Parts under the same load. One failure fails all.",
            whole=True,
        ),
        Number(
            "structure.risk",
            "Accepted risk",
            "The probability for which the service allowed is found.",
        ),
        Slider(
            "structure.damage_cv",
            "CV of the damage",
            "Doubt about the stress and the model. 10 % in stress is about β × 0.1.",
            0,
            2,
            0.01,
        ),
        Number(
            "structure.crandall_damping_ratio",
            "Damping ratio for Crandall's CV",
            "If given, the load's own randomness is added to that CV. It covers nothing else.",
        ),
        alternatives(
            "The critical damage is",
            "The Miner sum at failure. One source only, so that no scatter counts twice.",
            sources,
        ),
        Number("critical.mean", "Its mean", "Miner's rule says 1.", when=given),
        Slider(
            "critical.cv",
            "CV of the critical damage",
            "Wirsching suggests 0.65, from collected tests.",
            0,
            2,
            0.01,
            when=given,
        ),
        Number("critical.scale", "Its scale", "63 % fail before this sum.", when=weibull),
        Number("critical.shape", "Its shape", "Smaller means more scatter.", when=weibull),
        Number(
            "critical.minimum",
            "Its minimum",
            "None fail below this sum.",
            when=lambda d: given(d) or weibull(d),
        ),
        *sample,
        Text("title", "Title", "Heads the page and the report."),
    ]
    return [page.form(*main), page.folded("How to read the Miner sums", *reading)]
