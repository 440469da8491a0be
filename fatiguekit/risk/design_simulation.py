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
from fatiguekit.risk.chunks import run_chunks
from fatiguekit.risk.curves import Lines
from fatiguekit.risk.designs import Designs
from fatiguekit.risk.drivers import Driver, has_an_outer_loop, is_fixed, median
from fatiguekit.risk.hazards import Hazards, mixed, tabulated
from fatiguekit.risk.material import Material
from fatiguekit.risk.simulation import (
    Chunk,
    Job,
    Model,
    require_inputs,
    warn_of_range,
)

Rows = NDArray[np.intp]
_RANKED_AT = -6.0
"""The ln H at which designs are ranked: a failure probability of 1 in 400."""
_LEVELS = np.concatenate([[-28, -22, -18, -15, -13, -11.5], np.arange(-10, 2.1, 0.5), [3, 4]])
"""The ln H at which a curve that bends is tabulated."""
_PART_DRAWS = 200_000


def simulate_designs(
    model: Model,
    drivers: Mapping[str, Driver],
    material: Material,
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
    own = {check.choice("per_part", name, drivers) for name in per_part}
    own = {name for name in own if not is_fixed(drivers[name])}
    for name in sorted(own):
        if has_an_outer_loop(drivers[name]):
            raise InputError(
                Key("per_part"),
                f" cannot hold {name!r:.60}, since a parameter given as a range is shared by all "
                "parts. Make two drivers of it: one for that range, and one for the scatter.",
                code="conflicting-keys",
            )
    places = check.one_whole("locations", locations)
    entropy = int(check.generator(seed).integers(2**63))

    def report(start: float, span: float) -> Callable[[float], None] | None:
        return None if progress is None else lambda done: progress(start + span * done)

    shared = {name: median(d) if name in own else d for name, d in drivers.items()}
    job = _DesignJob(model, shared, material, places, entropy)
    chunks = list(job.chunks(total, 1))
    ranked = np.concatenate(run_chunks(job.ranking_life, chunks, executor, report(0, 0.7)))
    kept, weight = _representatives(ranked, *((400, 1000) if own else (1000, 4000)))
    if own:
        held = {name: d if name in own else median(d) for name, d in drivers.items()}
        job = replace(job, parts=_parts(replace(job, drivers=held), own))
    starts = np.cumsum([0, *(chunk.outer for chunk in chunks)])
    pieces = np.split(kept, np.searchsorted(kept, starts[1:-1]))
    tasks = [(c, r - s) for c, r, s in zip(chunks, pieces, starts[:-1], strict=True) if r.size]
    tables = run_chunks(job.hazards, tasks, executor, report(0.7, 0.3))
    hazards = Hazards(*np.concatenate(tables, axis=1))
    found = Designs(hazards, np.log(weight), 10 / _PART_DRAWS if own else 0.0)
    warn_of_range(model, drivers, material, found.failure_probability)
    return found


def _representatives(lives: Array, whole: float, least: int) -> tuple[Rows, Array]:
    """The middle of each group of neighbours in rank, and the size of that group.

    A group holds 1 in `whole` of those weaker than it, and at most 1 in `least` of all.
    """
    edges, largest = [0], max(lives.size // least, 1)
    while edges[-1] < lives.size:
        edges.append(min(edges[-1] + min(int(edges[-1] / whole) + 1, largest), lives.size))
    sizes = np.diff(edges)
    rows = np.argsort(lives, kind="stable")[np.array(edges[:-1]) + sizes // 2]
    order = np.argsort(rows)
    return rows[order], sizes[order].astype(float)


def _parts(job: _DesignJob, names: set[str]) -> tuple[dict[str, Array], Array]:
    """A few dozen sorts of part, and their shares, from many parts of the median design."""
    assert job.material is not None
    curve, lives, drawn = job.material.median_curves(), [], []
    for chunk in job.chunks(_PART_DRAWS, 1):
        values = job.values(chunk)
        lives.append(job.evaluate(values, curve, chunk.outer))
        drawn.append({name: values[name] for name in names})
    rows, sizes = _representatives(np.concatenate(lives), 3, 20)
    sorts = {name: np.concatenate([each[name] for each in drawn])[rows] for name in names}
    return sorts, sizes / _PART_DRAWS


@dataclass(frozen=True, eq=False)
class _DesignJob(Job):
    parts: tuple[dict[str, Array], Array] | None = None

    def ranking_life(self, chunk: Chunk) -> Array:
        return self._life_at(_RANKED_AT, self.values(chunk), *self._curves(chunk))

    def hazards(self, task: tuple[Chunk, Rows]) -> Array:
        chunk, kept = task
        drawn, (lines, heat) = self.values(chunk), self._curves(chunk)
        sorts, shares = self.parts or ({}, np.ones(1))
        batches = min(math.ceil(kept.size * shares.size / self.chunk_size), kept.size)
        tables = []
        for batch in np.array_split(kept, batches):
            rows = np.repeat(batch, shares.size)
            values = {name: each[rows] for name, each in drawn.items()}
            values |= {name: np.tile(each, batch.size) for name, each in sorts.items()}
            table = self._table(values, Lines(*(each[rows] for each in lines)), heat[rows])
            tables.append(np.array(mixed(table, shares) if sorts else table))
        return np.concatenate(tables, axis=1)

    def _curves(self, chunk: Chunk) -> tuple[Lines, Array]:
        assert self.material is not None
        return self.material._designs(chunk.outer, 1, self.streams("material", chunk)[0])

    def _table(self, values: dict[str, Array], lines: Lines, heat: Array) -> Hazards:
        """On one straight line, life goes as φ^m under any load, so it is Weibull of shape β0/m."""
        assert self.material is not None
        straight = self.material.is_one_line
        levels = np.array([_RANKED_AT]) if straight else _LEVELS[:: 2 if self.parts else 1]
        with np.errstate(divide="ignore"):
            logs = [np.log(self._life_at(level, values, lines, heat)) for level in levels]
        if straight:
            logs.append(logs[0] + lines.exponent[:, 0] / lines.shape)
            levels = np.append(levels, _RANKED_AT + 1)
        return tabulated(np.column_stack(logs), levels)

    def _life_at(self, level: float, values: dict[str, Array], lines: Lines, heat: Array) -> Array:
        """The life of the part whose strength φ has ln H = `level`: H = locations · ln 2 · φ^β0."""
        assert self.material is not None
        log_strength = (level - math.log(self.locations * math.log(2))) / lines.shape
        return self.evaluate(values, self.material._scaled(lines, heat + log_strength), heat.size)
