"""The kinds of study. Each has a folder here, and a page in `apps`."""

from importlib import import_module
from types import ModuleType
from typing import Literal, NamedTuple

from fatiguekit.studies.schema import Study


class Kind(NamedTuple):
    """What the package needs to know of a kind of study before it imports it."""

    module: str
    """The name of its folder, and of its page."""
    study_class: str
    example: str
    """The example that its page opens on."""
    title: str
    purpose: str
    main_chart: str = ""
    """The chart that leads its report."""


KINDS = {
    "explorer": Kind(
        "explorer",
        "ExplorerStudy",
        "explorer",
        "Explorer",
        "Drag five sliders and see how far Weibull and log-normal failure curves diverge.",
        "cycles",
    ),
    "assessment": Kind(
        "assessment",
        "AssessmentStudy",
        "bracket",
        "Assessment",
        "From your own stress record or spectrum to a failure probability and a report.",
        "failure",
    ),
    "fitting": Kind(
        "fitting",
        "FittingStudy",
        "sn-fit",
        "Fitting",
        "Fit an S-N curve to your tests, or a distribution to your lives or Miner sums.",
    ),
    "retirement": Kind(
        "retirement",
        "RetirementStudy",
        "round-robin",
        "Retirement",
        "The retirement life of a fleet's part under a spectrum of usage.",
        "probability",
    ),
    "combined-loading": Kind(
        "combined",
        "CombinedStudy",
        "tie-rod",
        "Combined loading",
        "The reliability of a part under bending and tension at once.",
        "probability",
    ),
    "risk": Kind(
        "risk",
        "RiskStudy",
        "own-part",
        "B-life",
        "From a few tests to a B-life by simulation, updated by service experience.",
        "update",
    ),
    "theories": Kind(
        "theories",
        "TheoriesStudy",
        "theories",
        "Theories",
        "Miner's rule and four other damage theories on one load sequence, in either order.",
        "lives",
    ),
    "inspection": Kind(
        "inspection",
        "InspectionStudy",
        "inspection",
        "Inspection",
        "How often to inspect for cracks, to hold the risk of fracture to a target.",
        "probability",
    ),
}


def module_of(kind: str, name: Literal["schema", "compute", "summary", "charts"]) -> ModuleType:
    """One of the four modules that the folder of every kind has."""
    return import_module(f"fatiguekit.studies.{KINDS[kind].module}.{name}")


def study_class(kind: str) -> type[Study]:
    found: type[Study] = getattr(module_of(kind, "schema"), KINDS[kind].study_class)
    return found
