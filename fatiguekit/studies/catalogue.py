"""The bundled examples."""

from functools import cache
from importlib.resources import files

from fatiguekit import check
from fatiguekit.studies.schema import Study
from fatiguekit.studies.text import parse_study

_FOLDER = files("fatiguekit.studies") / "examples"


def example_names() -> list[str]:
    """The names that `example` knows."""
    names = (entry.name for entry in _FOLDER.iterdir())
    return sorted(name.removesuffix(".toml") for name in names if name.endswith(".toml"))


def example_text(name: str) -> str:
    check.choice("The example", name, example_names())
    return (_FOLDER / f"{name}.toml").read_text(encoding="utf-8")


@cache
def example(name: str) -> Study:
    """A bundled study, ready for `run_study`.

    Args:
        name: such as "bracket". The command `fatiguekit example` lists them.

    >>> example("bracket").kind
    'assessment'
    """
    return parse_study(example_text(name))
