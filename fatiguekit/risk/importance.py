"""Which drivers matter: the B-life with one of them free at a time (report, section 6.1.4)."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from concurrent.futures import Executor
from dataclasses import dataclass, replace

from fatiguekit import check
from fatiguekit.check import Seed
from fatiguekit.display import Displayable
from fatiguekit.risk.b_lives import BLife
from fatiguekit.risk.drivers import Driver, is_fixed, median
from fatiguekit.risk.material import MaterialModel
from fatiguekit.risk.simulation import Model, require_inputs, simulate

_EXPONENT, _HEAT, _FIT = "S-N exponent", "heat to heat", "S-N level and scatter"


@dataclass(frozen=True)
class Sensitivity(Displayable):
    """The B-life with every driver `held`, and with each one `free`, the shortest first."""

    held: BLife
    free: dict[str, BLife]


def held_inputs(
    drivers: Mapping[str, Driver], material: MaterialModel | None
) -> tuple[dict[str, Driver], MaterialModel | None]:
    """Every driver at its median, and the material with its intrinsic scatter only."""
    if material is not None and material.variation != "none":
        material = replace(
            material, variation="intrinsic", heat_variance=0.0, fit_uncertainty=False
        )
    return {name: median(driver) for name, driver in drivers.items()}, material


def sensitivity(
    model: Model,
    drivers: Mapping[str, Driver],
    material: MaterialModel | None = None,
    *,
    probability: float = 0.01,
    lives: int = 10_000,
    locations: int = 1,
    seed: Seed = None,
    executor: Executor | None = None,
    progress: Callable[[float], None] | None = None,
) -> Sensitivity:
    """Rank the drivers by the B-life that each gives while the others are held at their medians.

    The material's intrinsic scatter is always on. Its exponent, its heat and the uncertainty of its
    fit count as drivers. All runs share their random numbers, so their ratios are surer than their
    intervals suggest.

    Args:
        model: a duct, a FactoredPart, or a function of the drivers.
        drivers: a number or a distribution for each name, in the model's units.
        material: from `fit_material` or `fit_strain_material`.
        locations: the places in a part that can fail, no unit.
        seed: an integer or a numpy Generator, for repeatable draws.
        executor: runs the chunks of work, as from `dask_executor`.
        progress: a function that is told the share done, no unit.
        probability, lives: the share failed at the B-life, and the lives in each run; no unit.

    >>> from fatiguekit import risk
    >>> drivers = {"a": risk.Uniform(0.9, 1.1), "b": risk.Uniform(0.5, 1.5)}
    >>> list(sensitivity(lambda a, b: 1e6 * a * b, drivers, seed=1).free)
    ['b', 'a']
    """
    check.one_probability("probability", probability)
    require_inputs(model, drivers, material)
    held, held_material = held_inputs(drivers, material)
    cases: dict[str | None, tuple[dict[str, Driver], MaterialModel | None]] = {
        None: (held, held_material)
    }
    for name, driver in drivers.items():
        if not is_fixed(driver):
            cases[name] = held | {name: driver}, held_material
    if material is not None and held_material is not None:
        if material.variation != held_material.variation:
            cases[_EXPONENT] = held, replace(held_material, variation=material.variation)
        if material.heat_variance:
            cases[_HEAT] = held, replace(held_material, heat_variance=material.heat_variance)
        if material.fit_uncertainty:
            cases[_FIT] = held, replace(held_material, fit_uncertainty=True)
    shared_seed, found = int(check.generator(seed).integers(2**63)), dict[str | None, BLife]()

    def case_progress(done: float) -> None:
        if progress is not None:
            progress((len(found) + done) / len(cases))

    for case, inputs in cases.items():
        found[case] = simulate(
            model,
            *inputs,
            lives=lives,
            locations=locations,
            seed=shared_seed,
            executor=executor,
            progress=case_progress,
        ).b_life(probability)
    free = [(name, life) for name, life in found.items() if name is not None]
    return Sensitivity(found[None], dict(sorted(free, key=lambda pair: pair[1].life)))
