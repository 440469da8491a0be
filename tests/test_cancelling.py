"""Cancelled work ends inside its long steps, and only on the thread that was cancelled."""

import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import fatiguekit as fk
from fatiguekit.cancelling import Cancelled, cancellable, stop_if_cancelled
from fatiguekit.files.formats._libraries import reading
from fatiguekit.studies.context import Context
from fatiguekit.studies.running import run_in


class SetAfter(threading.Event):
    """Cancels once it has been asked so many times."""

    def __init__(self, asked):
        super().__init__()
        self.left = asked

    def is_set(self):
        self.left -= 1
        return self.left < 0


def synthetic_tests():
    random, stress = np.random.default_rng(4), np.repeat([420.0, 340, 280, 240, 215], 12)
    excess = np.maximum(stress - 200 * random.lognormal(0, 0.06, 60), 1e-3)
    cycles = np.minimum(3e9 * excess**-2 * random.lognormal(0, 0.3, 60), 1e7)
    return fk.SNTests(stress, cycles, cycles == 1e7)


def test_a_fatigue_limit_fit_stops_midway_and_runs_again():
    tests = {"file": synthetic_tests(), "model": "random-fatigue-limit"}
    study = fk.make_study({"kind": "fitting", "unit": "MPa", "tests": tests})
    context = Context(uploads=study._origin.in_memory, cancel=SetAfter(30))
    with pytest.raises(Cancelled):
        run_in(context, study)
    assert context.memory == {}
    again = run_in(Context(uploads=study._origin.in_memory, memory=context.memory), study)
    assert again.facts == fk.run_study(study).facts


def test_the_chart_of_a_fatigue_limit_fit_stops():
    fit = fk.fit_sn(synthetic_tests(), model="random-fatigue-limit")
    with pytest.raises(Cancelled), cancellable(SetAfter(10)):
        fit.chart()


@pytest.mark.parametrize(
    "name", ["inspection", "kolenda", "round-robin", "offshore-weld", "jpl-disk"]
)
def test_a_study_stops_between_its_reports_of_progress(name):
    with pytest.raises(Cancelled), cancellable(SetAfter(1)):
        run_in(Context(), fk.example(name))


def test_other_threads_and_later_work_go_on():
    with pytest.raises(Cancelled), cancellable(SetAfter(0)), ThreadPoolExecutor(1) as pool:
        assert pool.submit(stop_if_cancelled).exception() is None
        stop_if_cancelled()
    stop_if_cancelled()


def test_a_cancelled_reader_does_not_call_the_file_damaged():
    with pytest.raises(Cancelled), cancellable(SetAfter(0)), reading("a.mf4", "MDF"):
        stop_if_cancelled()
