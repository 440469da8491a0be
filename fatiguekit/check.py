"""Argument checks that raise an InputError naming the argument, the value and its index."""

import difflib
from collections.abc import Iterable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fatiguekit.errors import InputError
from fatiguekit.messages import Key, Wording

Array: TypeAlias = NDArray[np.float64]
Values: TypeAlias = Any
"""A float where the inputs were scalars, otherwise an array."""
Distribution: TypeAlias = Any
"""A frozen continuous `scipy.stats` distribution."""
Seed: TypeAlias = int | np.random.Generator | None


def _subject(name: str) -> Wording:
    """The subject of a check's message: an argument if `name` is one, and otherwise plain words."""
    return Key(name) if name.replace(".", "_").isidentifier() else name


def numbers(name: str, value: ArrayLike) -> Array:
    """`value` as an array of floats, which may still hold NaN. Masked entries become NaN."""
    try:
        if value is None or np.iscomplexobj(value):
            raise TypeError
        if isinstance(value, np.ma.MaskedArray):
            return np.asarray(np.ma.filled(value.astype(np.float64), np.nan))
        return np.asarray(value, dtype=np.float64)
    except (TypeError, ValueError, OverflowError):
        raise InputError(
            _subject(name), f" must be real numbers, not {value!r:.60}.", code="wrong-type"
        ) from None


def require(name: str, values: Array, good: ArrayLike, rule: str) -> Array:
    """Return `values`, or refuse the first one where `good` is false: "{name} must be {rule}"."""
    if not np.asarray(good).all():
        shown, mask = np.broadcast_arrays(values, good)
        index = np.unravel_index(np.argmin(mask), mask.shape)
        where = f" at index {', '.join(map(str, index))}" if index else ""
        raise InputError(
            _subject(name),
            f" must be {rule}, but is {shown[index]:.10g}{where}.",
            code="out-of-range",
        )
    return values


def finite(name: str, value: ArrayLike) -> Array:
    values = numbers(name, value)
    return require(name, values, np.isfinite(values), "a finite number")


def positive(name: str, value: ArrayLike) -> Array:
    values = finite(name, value)
    return require(name, values, values > 0, "above zero")


def non_negative(name: str, value: ArrayLike) -> Array:
    values = finite(name, value)
    return require(name, values, values >= 0, "zero or more")


def between(name: str, value: ArrayLike, low: float, high: float) -> Array:
    """Values from `low` to `high`, both included."""
    values = finite(name, value)
    return require(name, values, (values >= low) & (values <= high), f"from {low:g} to {high:g}")


def probability(name: str, value: ArrayLike) -> Array:
    """Values strictly between 0 and 1."""
    values = finite(name, value)
    return require(name, values, (values > 0) & (values < 1), "above 0 and below 1")


def whole(name: str, value: ArrayLike, least: int = 1) -> Array:
    values = finite(name, value)
    good = (values >= least) & (values == np.floor(values))
    return require(name, values, good, f"a whole number, {least} or more")


def flags(name: str, value: ArrayLike | None, shape: tuple[int, ...]) -> NDArray[np.bool_]:
    """True-or-false values; all false, in `shape`, if none are given."""
    values = np.zeros(shape) if value is None else numbers(name, value)
    return require(name, values, (values == 0) | (values == 1), "true or false").astype(bool)


def scalar(name: str, values: Array) -> float:
    """One number from checked values: `scalar("cv", positive("cv", cv))`."""
    if values.ndim:
        raise InputError(
            _subject(name),
            f" must be one number, not an array of shape {values.shape}.",
            code="wrong-shape",
        )
    return float(values)


def one_finite(name: str, value: ArrayLike) -> float:
    return scalar(name, finite(name, value))


def one_positive(name: str, value: ArrayLike) -> float:
    return scalar(name, positive(name, value))


def one_non_negative(name: str, value: ArrayLike) -> float:
    return scalar(name, non_negative(name, value))


def one_probability(name: str, value: ArrayLike) -> float:
    return scalar(name, probability(name, value))


def one_whole(name: str, value: ArrayLike, least: int = 1) -> int:
    return int(scalar(name, whole(name, value, least)))


def vector(name: str, values: Array) -> Array:
    if values.ndim != 1:
        raise InputError(
            _subject(name),
            f" must be one-dimensional, but has shape {values.shape}.",
            code="wrong-shape",
        )
    return values


def broadcast(**named: Array) -> tuple[Array, ...]:
    """The arrays in one common shape, or an error that lists the shapes by name."""
    try:
        return tuple(np.broadcast_arrays(*named.values()))
    except ValueError:
        shapes = ", ".join(f"{name} {np.shape(values)}" for name, values in named.items())
        raise InputError(
            f"These shapes do not fit together: {shapes}.", code="wrong-shape"
        ) from None


def same_length(**named: NDArray[Any]) -> None:
    """Refuse arrays that are not all one-dimensional and equally long."""
    shapes = {values.shape for values in named.values()}
    if len(shapes) > 1 or len(shapes.pop()) != 1:
        listed = [(", ", _subject(name), f" {values.shape}") for name, values in named.items()]
        problem = "These must be lists of equal length, but their shapes are: "
        raise InputError(problem, listed[0][1:], listed[1:], ".", code="wrong-shape")


def instance(name: str, value: object, kind: type, optional: bool = False) -> None:
    if not (isinstance(value, kind) or (optional and value is None)):
        raise InputError(
            _subject(name), f" must be a {kind.__name__}, not {value!r:.60}.", code="wrong-type"
        )


def suggestion(word: object, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known word, if there is one, and lists them all."""
    options = list(known)
    near = difflib.get_close_matches(str(word).lower()[:100], options, n=1)
    guess = f"Did you mean {near[0]!r}? " if near else ""
    return f"{guess}The choices are: {', '.join(options)}."


def choice(name: str, value: str, known: Iterable[str]) -> str:
    options = list(known)
    if not isinstance(value, str) or value not in options:
        raise InputError(
            _subject(name),
            f" cannot be {value!r:.60}. {suggestion(value, options)}",
            code="unknown-choice",
        )
    return value


def generator(seed: Seed) -> np.random.Generator:
    try:
        return np.random.default_rng(seed)
    except (TypeError, ValueError):
        message = f" must be a whole number, zero or more, or a Generator, not {seed!r:.60}."
        raise InputError(Key("seed"), message, code="wrong-type") from None


def plain(values: ArrayLike) -> Values:
    """A Python float for a zero-dimensional result, otherwise the array."""
    array = np.asarray(values)
    return float(array) if array.ndim == 0 else array
