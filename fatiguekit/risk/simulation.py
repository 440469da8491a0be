"""Simulation of lives in seeded chunks, in this process or through an executor.

The chunks depend on the model and the loop sizes alone, and each driver has random streams of its
own in each chunk. So the lives are the same on any number of workers, and holding one driver
leaves the draws of the others as they were.
"""

from __future__ import annotations

import inspect
import itertools
from collections import deque
from collections.abc import Callable, Generator, Iterator, Mapping, Sequence
from concurrent.futures import Executor
from contextlib import closing
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias, TypeVar

import numpy as np

from fatiguekit import check, limits
from fatiguekit.cancelling import stop_if_cancelled
from fatiguekit.check import Array, Seed
from fatiguekit.errors import InputError, RangeWarning, collect_warnings, report, warn
from fatiguekit.messages import Key, Notice
from fatiguekit.risk.b_lives import Simulation
from fatiguekit.risk.curves import RandomCurves
from fatiguekit.risk.drivers import Driver, draw, is_fixed, median, require_driver
from fatiguekit.risk.material import MaterialModel

Task = TypeVar("Task")
CHUNK = 50_000
_MOST_SUBMITTED = 256


class ComponentModel:
    """A model that needs the curves themselves, since each part sees cycles of many sizes."""

    chunk = CHUNK
    """The lives to compute at a time."""

    @property
    def shortest_life(self) -> tuple[float, str]:
        """The shortest life that means anything, and that span in words."""
        return 1.0, "one cycle"

    def warn_of_range(self, held: Mapping[str, Array], material: MaterialModel) -> None:
        """Warn of what is amiss with the part that has the `held` drivers, their medians."""

    def require_drivers(self, names: list[str]) -> None:
        """Refuse a driver that the model does not know, or the lack of one that it needs."""
        raise NotImplementedError

    def lives(self, values: Mapping[str, Array], curves: RandomCurves) -> Array:
        """The life of each part, from its drivers' `values` and its own curve."""
        raise NotImplementedError


Model: TypeAlias = Callable[..., Any] | ComponentModel


def simulate(
    model: Model,
    drivers: Mapping[str, Driver],
    material: MaterialModel | None = None,
    *,
    lives: int = 20_000,
    inner: int = 1,
    locations: int = 1,
    seed: Seed = None,
    executor: Executor | None = None,
    progress: Callable[[float], None] | None = None,
) -> Simulation:
    """Simulate the `lives` of as many parts.

    `model` is a duct, a `FactoredPart`, or a vectorised function that takes the `drivers` by name.
    With a `material` the function returns the amplitude of stress or strain, and without one the
    life itself.

    The drivers' parameters and the material's exponent and heat are drawn anew every `inner`
    lives. A part fails with the weakest of its `locations`, which share its drivers. `progress` is
    told the share that is done, and stops the work by raising an exception.

    Args:
        model: a duct, a FactoredPart, or a function of the drivers.
        drivers: a number or a distribution for each name, in the model's units.
        material: from `fit_material` or `fit_strain_material`.
        locations: the places in a part that can fail, no unit.
        seed: an integer or a numpy Generator, for repeatable draws.
        executor: runs the chunks of work, as from `dask_executor`.
        progress: a function that is told the share done, no unit.
        lives, inner: how many in all, and for each draw of the outer loop; no unit.

    >>> from fatiguekit.risk import Uniform
    >>> run = simulate(lambda load: 1e6 / load, {"load": Uniform(1, 3)}, seed=1)
    >>> round(run.b_life(0.5).life, -4)
    500000.0
    """
    total, inner = check.one_whole("lives", lives), check.one_whole("inner", inner)
    limits.refuse_above(limits.SIMULATED_LIVES, total, "Lives to simulate", "Ask for fewer.")
    if total % inner:
        raise InputError(
            Key("lives"),
            f", {total:,}, must be a multiple of ",
            Key("inner"),
            f", {inner:,}.",
            code="conflicting-keys",
        )
    locations = check.one_whole("locations", locations)
    require_inputs(model, drivers, material)
    if material is None and locations > 1:
        raise InputError(
            Key("locations"),
            " differ in strength only, so they need a material.",
            code="conflicting-keys",
        )
    entropy = int(check.generator(seed).integers(2**63))
    job = SimulationJob(model, dict(drivers), material, locations, entropy)
    chunks = list(job.chunks(total // inner, inner))
    sizes = [chunk.outer * chunk.inner for chunk in chunks]
    found = np.concatenate(run_chunks(job.lives, chunks, executor, progress, sizes))
    if material is not None:
        warn_of_range(model, drivers, material, lambda life: float(np.mean(found < life)))
    return Simulation(found, inner)


def warn_of_range(
    model: Model,
    drivers: Mapping[str, Driver],
    material: MaterialModel,
    failed_by: Callable[[float], float],
) -> None:
    """Warn if the lives are no matter of fatigue, or the model does not hold."""
    shortest, span, broken = 1.0, "one cycle", 0.0
    if isinstance(model, ComponentModel):
        shortest, span = model.shortest_life
        model.warn_of_range({k: np.full(1, median(d)) for k, d in drivers.items()}, material)
        if (broken := failed_by(1e-290)) > 1e-9:
            warn(
                RangeWarning,
                f"In {100 * broken:.3g} % of the parts the stress reaches the ultimate strength. "
                "They break at the first load, and have a life of zero. Check the loads and units.",
                code="above-static-strength",
            )
    if (too_short := failed_by(shortest) - broken) >= 1e-3:
        warn(
            RangeWarning,
            f"{100 * too_short:.3g} % of the lives are shorter than {span}, where an S-N curve "
            "says nothing. Check the static strength, the loads and the units.",
            code="under-one-cycle",
        )


def require_inputs(
    model: Model, drivers: Mapping[str, Driver], material: MaterialModel | None
) -> None:
    """Refuse a model, drivers and a material that cannot be simulated together."""
    if not isinstance(drivers, Mapping) or not all(isinstance(name, str) for name in drivers):
        raise InputError(
            Key("drivers"),
            " must be a dict from each driver's name to its distribution.",
            code="wrong-type",
        )
    for name, driver in drivers.items():
        require_driver(f"The driver {name}", driver)
    needs_a_material = material is not None or isinstance(model, ComponentModel)
    if needs_a_material and not isinstance(material, MaterialModel):
        raise InputError(
            Key("material"),
            f" must come from fit_material, not be {material!r:.60}.",
            code="wrong-type",
        )
    if isinstance(model, ComponentModel):
        model.require_drivers(list(drivers))
    elif not callable(model):
        raise InputError(
            Key("model"),
            f" must be a function of the drivers, not {model!r:.60}.",
            code="wrong-type",
        )
    else:
        require_arguments(model, list(drivers))


def require_arguments(function: Callable[..., Any], given: list[str]) -> None:
    """Refuse drivers with which the `function` cannot be called."""
    taken = inspect.signature(function).parameters.values()
    named = [p for p in taken if p.kind not in (p.VAR_KEYWORD, p.VAR_POSITIONAL)]
    others = given if any(p.kind is p.VAR_KEYWORD for p in taken) else []
    needed = [p.name for p in named if p.default is p.empty]
    require_names(given, [p.name for p in named] + others, needed)


def require_names(given: list[str], known: list[str], needed: list[str]) -> None:
    """Refuse a `given` driver that is not `known`, and the lack of one that is `needed`."""
    for name in given:
        if name not in known:
            raise InputError(
                f"The model has no driver {name!r:.60}. {check.suggestion(name, known)}",
                code="unknown-choice",
                key="drivers",
            )
    if missing := [name for name in needed if name not in given]:
        raise InputError(
            f"The model needs a value for these drivers: {', '.join(missing)}.",
            code="missing-key",
            key="drivers",
        )


class Chunk(NamedTuple):
    """`inner` lives for each of `outer` draws. A long inner loop is one block in several pieces."""

    block: int
    piece: int
    outer: int
    inner: int


@dataclass(frozen=True, eq=False)
class SimulationJob:
    """A simulation's inputs and seed, from which any chunk can be computed on any worker."""

    model: Model
    drivers: dict[str, Driver]
    material: MaterialModel | None
    locations: int
    entropy: int
    """The seed, from which each chunk's random streams are derived."""

    @property
    def chunk_size(self) -> int:
        return self.model.chunk if isinstance(self.model, ComponentModel) else CHUNK

    def chunks(self, outer: int, inner: int) -> Iterator[Chunk]:
        size = self.chunk_size
        step = max(size // inner, 1)
        for block, first in enumerate(range(0, outer, step)):
            for piece, start in enumerate(range(0, inner, size)):
                yield Chunk(block, piece, min(step, outer - first), min(size, inner - start))

    def streams(self, name: str, chunk: Chunk) -> tuple[np.random.Generator, np.random.Generator]:
        """The random generators of one driver, or of the material: for the outer and inner loop."""
        outer, inner = (
            np.random.SeedSequence(self.entropy, spawn_key=(chunk.block, piece, *name.encode()))
            for piece in (0, 1 + chunk.piece)
        )
        return np.random.default_rng(outer), np.random.default_rng(inner)

    def values(self, chunk: Chunk) -> dict[str, Array]:
        """Each driver's values in a chunk. A fixed one is spared the making of its streams."""
        return {
            name: np.full(chunk.outer * chunk.inner, float(driver))
            if is_fixed(driver)
            else draw(driver, chunk.outer, chunk.inner, *self.streams(f"driver {name}", chunk))
            for name, driver in self.drivers.items()
        }

    def lives(self, chunk: Chunk) -> Array:
        curves, loops = None, (chunk.outer, chunk.inner)
        if self.material is not None:
            curves = self.material._draw_curves(
                *loops, self.locations, *self.streams("material", chunk)
            )
        return self.evaluate(self.values(chunk), curves, chunk.outer * chunk.inner)

    def evaluate(
        self, values: Mapping[str, Array], curves: RandomCurves | None, size: int
    ) -> Array:
        """The lives of `size` parts with these drivers and curves."""
        if isinstance(self.model, ComponentModel):
            assert curves is not None
            return self.model.lives(values, curves)
        what = "The model's life" if curves is None else "The model's amplitude"
        answer = check.numbers(what, self.model(**values))
        if answer.shape not in ((), (size,)):
            raise InputError(
                f"{what} must have one value a part, {size}, not shape {answer.shape}.",
                code="wrong-shape",
            )
        answer = np.broadcast_to(answer, size)
        if not np.all(good := (answer >= 0) & ((answer < np.inf) | (curves is None))):
            index = np.argmin(good)
            at = ", ".join(f"{name} = {drawn[index]:.6g}" for name, drawn in values.items())
            raise InputError(
                f"{what} must be zero or more, but is {answer[index]:g} at {at}.",
                code="out-of-range",
            )
        return answer if curves is None else curves.life(answer)


def run_chunks(
    work: Callable[[Task], Array],
    tasks: Sequence[Task],
    executor: Executor | None,
    progress: Callable[[float], None] | None,
    sizes: Sequence[int] | None = None,
) -> list[Array]:
    """Do the `work` of each task, here or through an executor, and return the results in order.

    `progress` is told the share of the `sizes` that is done. Each warning is given once.
    """
    done, found = list(itertools.accumulate(sizes or [1] * len(tasks))), list[Array]()
    raised: dict[Notice, None] = {}
    with closing(_outcomes(work, tasks, executor)) as results:
        for part, warnings in results:
            stop_if_cancelled()
            raised |= dict.fromkeys(warnings)
            if progress is not None:
                progress(done[len(found)] / done[-1])
            found.append(part)
    for notice in raised:
        report(notice)
    return found


def simulate_chunk(work: Callable[[Task], Array], task: Task) -> tuple[Array, list[Notice]]:
    """Do one task. Its warnings are returned, so that they can travel back from a worker."""
    with collect_warnings() as warnings:
        return work(task), warnings


def _outcomes(
    work: Callable[[Task], Array], tasks: Sequence[Task], executor: Executor | None
) -> Generator[tuple[Array, list[Notice]], None, None]:
    """Yield each task's outcome in order. If the caller stops, those not begun are cancelled."""
    if executor is None:
        yield from (simulate_chunk(work, task) for task in tasks)
        return
    submitted = (executor.submit(simulate_chunk, work, task) for task in tasks)
    waiting = deque(itertools.islice(submitted, _MOST_SUBMITTED))
    try:
        while waiting:
            yield waiting[0].result()
            waiting.popleft()
            waiting.extend(itertools.islice(submitted, 1))
    finally:
        for future in waiting:
            future.cancel()
