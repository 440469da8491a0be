"""Simulation of designs: the hazard of each, with the scatter from part to part integrated out.

A first pass ranks the designs. The weakest carry the risk and are all kept, while each of the
stronger ones stands for its neighbours in rank. So an update takes no longer for a million designs
than for twenty thousand. A second pass tabulates the hazards of those that are kept.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from fatiguekit import check, limits
from fatiguekit.check import Array, Seed
from fatiguekit.errors import InputError
from fatiguekit.messages import Key
from fatiguekit.risk.curves import Lines
from fatiguekit.risk.designs import Designs, Hazards
from fatiguekit.risk.drivers import Driver, has_uncertain_parameters, is_fixed, median
from fatiguekit.risk.material import MaterialModel
from fatiguekit.risk.simulation import (
    Chunk,
    Model,
    SimulationJob,
    require_inputs,
    run_chunks,
    warn_of_range,
)

Rows = NDArray[np.intp]
_RANKING_LEVEL = -6.0
"""The ln H at which designs are ranked: a failure probability of 1 in 400."""
_LEVELS = np.concatenate([[-28, -22, -18, -15, -13, -11.5], np.arange(-10, 2.1, 0.5), [3, 4]])
"""The ln H at which a curve that bends is tabulated."""
_PART_DRAWS = 200_000
_LOG_INFINITE = 1e4
"""The stand-in for the logarithm of an infinite life; its negative is that of a life of zero."""
_MIXED_NODES = 40


def simulate_designs(
    model: Model,
    drivers: Mapping[str, Driver],
    material: MaterialModel,
    *,
    designs: int = 20_000,
    locations: int = 1,
    per_part: Sequence[str] = (),
    seed: Seed = None,
    executor: Executor | None = None,
    progress: Callable[[float], None] | None = None,
) -> Designs:
    """Simulate `designs` that the true one might be, for an update by Bayes' rule.

    All parts of a design share its S-N curve and its drivers, so experience can tell about those.
    The drivers named in `per_part` are drawn anew for each part, as its strength is, and no test
    removes their scatter. The other arguments are those of `simulate`.

    Args:
        model: a duct, a FactoredPart, or a function of the drivers.
        drivers: a number or a distribution for each name, in the model's units.
        material: from `fit_material` or `fit_strain_material`.
        locations: the places in a part that can fail, no unit.
        seed: an integer or a numpy Generator, for repeatable draws.
        executor: runs the chunks of work, as from `dask_executor`.
        progress: a function that is told the share done, no unit.
        designs: how many are drawn, no unit.
        per_part: names of drivers.

    >>> from fatiguekit.risk import Normal, Specimens, fit_material
    >>> tests = Specimens([400, 400, 300, 300, 200], [9e3, 2e4, 5e4, 8e4, 5e5])
    >>> prior = simulate_designs(lambda s: s, {"s": Normal(250, 25)}, fit_material(tests), seed=1)
    >>> prior.update(survivals=[1e5] * 3).b_life(0.01) > prior.b_life(0.01)
    True
    """
    total = check.one_whole("designs", designs)
    limits.refuse_above(limits.SIMULATED_LIVES, total, "Designs to simulate", "Ask for fewer.")
    require_inputs(model, drivers, material)
    if material is None or material.variation == "none":
        raise InputError(
            "Bayes' rule on designs needs a material with scatter. Without one, use fit_tail.",
            code="conflicting-keys",
            key="variation",
        )
    if isinstance(per_part, str):
        raise InputError(
            Key("per_part"),
            f" must be a list of names, such as [{per_part!r:.60}].",
            code="wrong-type",
        )
    varying = {check.choice("per_part", name, drivers) for name in per_part}
    varying = {name for name in varying if not is_fixed(drivers[name])}
    for name in sorted(varying):
        if has_uncertain_parameters(drivers[name]):
            raise InputError(
                Key("per_part"),
                f" cannot hold {name!r:.60}, since a parameter given as a range is shared by all "
                "parts. Make two drivers of it: one for that range, and one for the scatter.",
                code="conflicting-keys",
            )
    locations = check.one_whole("locations", locations)
    entropy = int(check.generator(seed).integers(2**63))

    def stage_progress(start: float, span: float) -> Callable[[float], None] | None:
        return None if progress is None else lambda done: progress(start + span * done)

    shared = {name: median(d) if name in varying else d for name, d in drivers.items()}
    job = _DesignJob(model, shared, material, locations, entropy)
    chunks = list(job.chunks(total, 1))
    ranked = np.concatenate(run_chunks(job.ranking_life, chunks, executor, stage_progress(0, 0.7)))
    per_weaker, fewest_groups = (400, 1000) if varying else (1000, 4000)
    kept, weight = _representatives(ranked, per_weaker, fewest_groups)
    if varying:
        held = {name: d if name in varying else median(d) for name, d in drivers.items()}
        job = replace(job, part_classes=_part_classes(replace(job, drivers=held), varying))
    starts = np.cumsum([0, *(chunk.outer for chunk in chunks)])
    pieces = np.split(kept, np.searchsorted(kept, starts[1:-1]))
    tasks = [(c, r - s) for c, r, s in zip(chunks, pieces, starts[:-1], strict=True) if r.size]
    tables = run_chunks(job.hazards, tasks, executor, stage_progress(0.7, 0.3))
    hazards = Hazards(*np.concatenate(tables, axis=1))
    found = Designs(hazards, np.log(weight), 10 / _PART_DRAWS if varying else 0.0)
    warn_of_range(model, drivers, material, found.failure_probability)
    return found


def _representatives(lives: Array, per_weaker: float, fewest_groups: int) -> tuple[Rows, Array]:
    """The middle of each group of neighbours in rank, and the size of that group.

    A group holds 1 in `per_weaker` of the weaker ones, and at most 1 in `fewest_groups` of all.
    """
    edges, largest = [0], max(lives.size // fewest_groups, 1)
    while edges[-1] < lives.size:
        edges.append(min(edges[-1] + min(int(edges[-1] / per_weaker) + 1, largest), lives.size))
    sizes = np.diff(edges)
    rows = np.argsort(lives, kind="stable")[np.array(edges[:-1]) + sizes // 2]
    order = np.argsort(rows)
    return rows[order], sizes[order].astype(float)


def _part_classes(job: _DesignJob, names: set[str]) -> tuple[dict[str, Array], Array]:
    """The drivers of a few dozen classes of part of the median design, and their shares."""
    curve, lives, drawn = job.material.median_curves(), [], []
    for chunk in job.chunks(_PART_DRAWS, 1):
        values = job.values(chunk)
        lives.append(job.evaluate(values, curve, chunk.outer))
        drawn.append({name: values[name] for name in names})
    rows, sizes = _representatives(np.concatenate(lives), 3, 20)
    classes = {name: np.concatenate([each[name] for each in drawn])[rows] for name in names}
    return classes, sizes / _PART_DRAWS


@dataclass(frozen=True, eq=False)
class _DesignJob(SimulationJob):
    """A simulation of designs. `part_classes` is from `_part_classes`, if drivers vary by part."""

    material: MaterialModel
    part_classes: tuple[dict[str, Array], Array] | None = None

    def ranking_life(self, chunk: Chunk) -> Array:
        return self._life_at(_RANKING_LEVEL, self.values(chunk), *self._lines_and_heat(chunk))

    def hazards(self, task: tuple[Chunk, Rows]) -> Array:
        """The two arrays of `Hazards`, stacked, for the kept designs of a chunk."""
        chunk, kept = task
        drawn, (lines, heat) = self.values(chunk), self._lines_and_heat(chunk)
        classes, shares = self.part_classes or ({}, np.ones(1))
        batches = min(math.ceil(kept.size * shares.size / self.chunk_size), kept.size)
        tables = []
        for batch in np.array_split(kept, batches):
            rows = np.repeat(batch, shares.size)
            values = {name: each[rows] for name, each in drawn.items()}
            values |= {name: np.tile(each, batch.size) for name, each in classes.items()}
            table = self._hazard_table(values, Lines(*(each[rows] for each in lines)), heat[rows])
            tables.append(np.array(_mix_hazards(table, shares) if classes else table))
        return np.concatenate(tables, axis=1)

    def _lines_and_heat(self, chunk: Chunk) -> tuple[Lines, Array]:
        return self.material._draw_designs(chunk.outer, 1, self.streams("material", chunk)[0])

    def _hazard_table(self, values: dict[str, Array], lines: Lines, heat: Array) -> Hazards:
        """The hazards of these parts. On one line, life goes as φ^m: Weibull of shape β0/m."""
        straight = self.material.is_one_line
        levels = (
            np.array([_RANKING_LEVEL]) if straight else _LEVELS[:: 2 if self.part_classes else 1]
        )
        with np.errstate(divide="ignore"):
            logs = [np.log(self._life_at(level, values, lines, heat)) for level in levels]
        if straight:
            logs.append(logs[0] + lines.exponent[:, 0] / lines.shape)
            levels = np.append(levels, _RANKING_LEVEL + 1)
        return _tabulate_hazards(np.column_stack(logs), levels)

    def _life_at(self, level: float, values: dict[str, Array], lines: Lines, heat: Array) -> Array:
        """The life of the part whose strength φ has ln H = `level`: H = locations · ln 2 · φ^β0."""
        log_strength = (level - math.log(self.locations * math.log(2))) / lines.shape
        return self.evaluate(values, self.material._curves(lines, heat + log_strength), heat.size)


def _tabulate_hazards(log_life: Array, levels: Array) -> Hazards:
    """The hazards from the lives, as [design, level], at which ln H reaches the `levels`."""
    bounded = np.where(np.isfinite(log_life), log_life, np.sign(log_life) * _LOG_INFINITE + levels)
    return Hazards(_strictly_rising(bounded), np.tile(levels, (len(log_life), 1)))


def _mix_hazards(parts: Hazards, shares: Array) -> Hazards:
    """The hazards of designs whose parts fall into several classes, in these `shares`.

    `parts` has a row for each class of the first design, then of the second, and so on.
    """
    classes = shares.size
    early, late = (parts.log_b_life(p).reshape(-1, classes) for p in (1e-7, 0.999))
    finite = np.abs(late) < _LOG_INFINITE / 2
    first = np.min(early, axis=1, where=finite, initial=_LOG_INFINITE)
    last = np.max(late, axis=1, where=finite, initial=-_LOG_INFINITE)
    ends = np.where(finite.any(axis=1), [first, last], [[0], [1]])
    nodes = _strictly_rising(np.linspace(ends[0], ends[1], _MIXED_NODES, axis=1))
    columns = []
    for node in nodes.T:
        hazard = parts.hazard(np.repeat(node, classes)).reshape(-1, classes)
        failed, surviving = -np.expm1(-hazard) @ shares, np.exp(-hazard) @ shares
        small_hazard = -np.log1p(-np.minimum(failed, 0.5))
        columns.append(
            np.log(np.where(failed < 0.5, small_hazard, -np.log(surviving.clip(1e-300, 0.5))))
        )
    return Hazards(nodes, _strictly_rising(np.column_stack(columns)))


def _strictly_rising(values: Array) -> Array:
    return np.asarray(np.maximum.accumulate(values, axis=1) + 1e-9 * np.arange(values.shape[1]))
