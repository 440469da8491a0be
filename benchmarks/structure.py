"""A lifetime assessment: a slider, OpenTURNS, many hot spots, and pCrunch on many records.

Run: pip install --group bench && python benchmarks/structure.py
Times are of the processor, and the data are synthetic.
"""

import tempfile
import time
import tracemalloc
from pathlib import Path

import numpy as np
import openturns as ot
import pCrunch
from scipy import special

import fatiguekit as fk
from fatiguekit.reliability import structure as st
from fatiguekit.studies.context import Context
from fatiguekit.studies.running import run_in

WAVES = {"shape": 1.0, "range": 152.887, "once_in": 1e8, "rate_hz": 0.158440439}
WELD = {
    "format": 1,
    "kind": "assessment",
    "unit": "MPa",
    "cases": [{"name": "Waves", "share": 1.0, "weibull": WAVES}],
    "material": {"design_curve": {"code": "DNV-RP-C203", "category": "D"}},
    "uncertainties": [{"name": "Stress", "acts_on": "stress", "cv": 0.25}],
    "critical": {"median": 1, "cv": 0.3},
    "structure": {"service": 20, "service_unit": "years"},
}


def timed(work, *arguments):
    start = time.process_time()
    found = work(*arguments)
    return time.process_time() - start, found


def in_turns(rounds, *works):
    return np.min([[timed(work)[0] for work in works] for _ in range(rounds)], axis=0)


def slider():
    memory = {}

    def move(cv):
        data = WELD | {"uncertainties": [WELD["uncertainties"][0] | {"cv": cv}]}
        run_in(Context(memory=memory), fk.make_study(data))

    times = 1e3 * np.array([timed(move, cv)[0] for cv in np.linspace(0.05, 0.5, 31)][1:])
    print(f"A slider on the weld: median {np.median(times):.0f} ms, slowest {times.max():.0f} ms")


def by_quadrature():
    life = st.Lifetime([st.LoadCase("Waves", st.WeibullRanges(**WAVES), share=1)], years=20)
    sources = [
        st.Uncertainty("Stress", "stress", 0.25),
        st.Uncertainty("Miner sum", "life", 0.3, shared=False),
    ]
    curve = st.design_curve("DNV-RP-C203", "D")
    return st.fatigue_reliability(life, curve, sources).failure_probability


def margin(points):
    """Vectorised, which is OpenTURNS's fastest way to call Python."""
    stress, life, miner = np.asarray(points).T
    knee = (10**12.164 / 1e7) ** (1 / 3)
    q = stress * WAVES["range"] / np.log(1e8) / knee
    damage = 10 * (q**3 * 6 * special.gammaincc(4, 1 / q) + q**5 * 120 * special.gammainc(6, 1 / q))
    return np.log(life * miner / damage)[:, None]


def by_sampling():
    """FORM, and then importance sampling to a CV of 1 %."""
    widths = np.sqrt(np.log1p(0.25**2)), 0.2 * np.log(10), np.sqrt(np.log1p(0.3**2))
    laws = ot.JointDistribution(list(map(ot.LogNormal, (0, 0.4 * np.log(10), 0), widths)))
    function = ot.PythonFunction(3, 1, func_sample=margin)
    event = ot.ThresholdEvent(
        ot.CompositeRandomVector(function, ot.RandomVector(laws)), ot.Less(), 0
    )
    solver = ot.AbdoRackwitz()
    solver.setStartingPoint(laws.getMean())
    form = ot.FORM(solver, event)
    form.run()
    sampling = ot.PostAnalyticalImportanceSampling(form.getResult())
    sampling.setBlockSize(1000)
    sampling.setMaximumOuterSampling(1000)
    sampling.setMaximumCoefficientOfVariation(0.01)
    sampling.run()
    return sampling.getResult().getProbabilityEstimate()


def against_openturns():
    np.testing.assert_allclose(by_sampling(), by_quadrature(), rtol=0.04)
    ours, theirs = 1e3 * in_turns(10, by_quadrature, by_sampling)
    print(f"The weld's P: {ours:.2g} ms; OpenTURNS {theirs:.3g} ms; {theirs / ours:.0f} times")


def many_members():
    def spots(size):
        factors = np.random.default_rng(0).uniform(0.3, 1, size).tolist()
        fk.run_study(fk.make_study(WELD | {"hot_spots": [{"factor": f} for f in factors]}))

    for size in (1000, 10_000, 100_000):
        print(f"{size:,} hot spots: {timed(spots, size)[0]:.2g} s")
    for size in (1000, 10_000):
        unlike = [fk.weibull(mean=mean, cv=0.3) for mean in np.linspace(1, 3, size)]
        seconds, _ = timed(fk.failure_probability, fk.weibull(mean=0.01, cv=0.5), unlike)
        print(f"{size:,} unlike members: {seconds:.2g} s")


def many_records(folder):
    """Ten minutes at 50 Hz each."""
    spectrum = fk.Spectrum([0.05, 0.3, 1, 3], [100, 300, 20, 0])
    for seed in range(1000):
        record = fk.synthesize(spectrum, 600, seed=seed, sample_rate_hz=50, random_amplitudes=True)
        np.save(folder / f"{seed:03}.npy", record.values)

    def ours(pattern="*.npy"):
        history = {"file": pattern, "sample_rate_hz": 50, "residue": "repeat"}
        study = fk.make_study(WELD | {"cases": [{"name": "All", "share": 1, "history": history}]})
        return fk.run_study(study, folder=folder).summary["results"][0]["equivalent_range"]

    def theirs():
        channels, loads = {"S": pCrunch.FatigueParams(slope=3, Sc=90, Nc=2e6)}, []
        for path in sorted(folder.glob("*.npy")):
            values = np.load(path)
            data = {"Time": np.arange(values.size) / 50, "S": values}
            output = pCrunch.AeroelasticOutput(data, fatigue_channels=channels)
            loads.append(output.get_DELs()[0]["S"])
        return np.mean(np.power(loads, 3)) ** (1 / 3)

    np.testing.assert_allclose(ours(), theirs(), rtol=0.01)
    a, b = in_turns(2, ours, theirs)
    print(f"1,000 records: {a:.2g} s; pCrunch {b:.3g} s; {b / a:.1f} times")
    for count, pattern in ((100, "0*.npy"), (1000, "*.npy")):
        tracemalloc.start()
        ours(pattern)
        print(f"{count:,} records: {tracemalloc.get_traced_memory()[1] / 1e6:.1f} MB at the peak")
        tracemalloc.stop()


if __name__ == "__main__":
    slider()
    against_openturns()
    many_members()
    with tempfile.TemporaryDirectory() as name:
        many_records(Path(name))
