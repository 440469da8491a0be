"""One study file in, one result out. Apps, notebooks and the command line all come through here."""

from fatiguekit.studies.catalogue import example, example_names
from fatiguekit.studies.result import Result
from fatiguekit.studies.running import run_study
from fatiguekit.studies.schema import Study
from fatiguekit.studies.text import load_study, make_study, save_study

__all__ = [
    "Result",
    "Study",
    "example",
    "example_names",
    "load_study",
    "make_study",
    "run_study",
    "save_study",
]
