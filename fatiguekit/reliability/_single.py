"""The check for an argument that must be one distribution, not an array of them."""

from fatiguekit._checks import Distribution
from fatiguekit.errors import InputError
from fatiguekit.reliability._batch import Batch


def one_distribution(name: str, given: Distribution) -> None:
    if not hasattr(given, "ppf"):
        raise InputError(
            f"{name} must be a frozen scipy.stats distribution, such as norm(1000, 100), "
            f"not {given!r:.60}."
        )
    if shape := Batch.of(name, given).parameters[0].shape:
        raise InputError(f"{name} must be one distribution, not an array of shape {shape}.")
