import sys

import numpy as np
import pytest
from notices import refused

import fatiguekit as fk
from fatiguekit.errors import warn
from fatiguekit.notebook import Choice, Exercise, FunctionExercise, warnings_shown
from fatiguekit.notebook.display import recording

AMPLITUDE = Exercise(150, "Halve the range.", {"That is the range.": 300, "That is the mean.": 200})


@pytest.mark.parametrize("given", [150, 152.9, np.float32(147.1), np.array([150]), [150.0]])
def test_a_number_within_the_tolerance_is_right(given):
    assert AMPLITUDE.judge(given) == ("right", "Right: 150.")


@pytest.mark.parametrize("given", [..., None])
def test_no_answer_is_not_a_wrong_one(given):
    assert AMPLITUDE.judge(given)[0] == "unanswered"


@pytest.mark.parametrize(
    ("given", "hint"),
    [
        (299, "That is the range."),
        (201, "That is the mean."),
        (153.1, "That is too high. Halve the range."),
        (-150, "That is too low. Halve the range."),
    ],
)
def test_the_hint_fits_the_mistake_and_keeps_the_answer_back(given, hint):
    assert AMPLITUDE.judge(given) == ("wrong", f"Not yet: you have {given}. {hint}")


def test_of_two_near_mistakes_the_nearer_gives_the_hint():
    exercise = Exercise(1, "", {"First.": 100, "Second.": 101})
    assert exercise.judge(100.9)[1].endswith("Second.")


def test_a_small_probability_is_judged_relatively_and_a_percentage_is_recognised():
    exercise = Exercise(2e-9, "")
    assert [exercise.judge(p)[0] for p in (0, 1e-9, 2.01e-9)] == ["wrong", "wrong", "right"]
    assert "percentage" in exercise.judge(2e-7)[1]


@pytest.mark.parametrize(
    "given", ["150", True, np.nan, np.inf, 150j, [], (150, 0), [[1], [1, 2]], len, 10**400]
)
def test_what_is_not_one_number_gets_a_message_and_no_error(given):
    verdict, message = AMPLITUDE.judge(given)
    assert verdict == "wrong" and "one finite number" in message


def test_an_exercise_that_would_pass_its_own_mistake_is_refused():
    with refused("indistinct-mistake", "mistakes"):
        Exercise(100, "", {"Too near.": 101})
    with refused("out-of-range", "answer"):
        Exercise(np.nan, "")


def test_the_verdict_is_shown_as_text_and_not_as_markup():
    with recording() as outputs:
        AMPLITUDE.check("<b>")
    assert "&lt;b&gt;" in outputs[0].text and "<b>" not in outputs[0].text


def test_warnings_are_shown_in_their_place_among_printed_lines():
    with recording() as outputs:
        print("before")
        with warnings_shown():
            warn(fk.RecordWarning, "Too short.", code="short-record")
        print("after")
    before, notice, after = (output.text for output in outputs)
    assert (before, after) == ("before\n", "after\n") and "Too short." in notice


DAMAGE = FunctionExercise(
    lambda counts, lives: np.sum(counts / lives),
    [(np.array([1.0]), np.array([1e9])), (np.array([1.0, 3.0]), np.array([10.0, 20.0]))],
    "Add the fractions.",
    {"Divide first, then add.": lambda counts, lives: counts.sum() / lives.sum()},
)


def test_a_function_is_right_by_its_results_whatever_its_form():
    verdict = DAMAGE.judge(lambda n, lives: [1.01 * sum(map(np.divide, n, lives))])
    assert verdict == ("right", "Right: your function passes on all 2 inputs.")


@pytest.mark.parametrize("given", [..., None, lambda counts, lives: ...])
def test_a_function_left_as_given_is_not_answered(given):
    assert DAMAGE.judge(given)[0] == "unanswered"


@pytest.mark.parametrize(
    ("given", "words"),
    [
        (lambda n, life: n.sum() / life.sum(), "([1, 3], [10, 20]) your function gives 0.1333."),
        (lambda n, life: n.sum() / life.sum(), "Divide first, then add."),
        (lambda n, life: n / life, "gives [0.1, 0.15]. Add the fractions."),
        (lambda n, life: 0.25 * (n.size > 1), "gives 0. Add the fractions."),
        (lambda n, life: np.log(-n), "gives nan."),
        (lambda n, life: n / 0, "gives inf."),
        (lambda n, life: "0.25", "gives '0.25'."),
        (lambda n, life: {}, "gives a dict."),
        (lambda n, life: None, "return statement"),
        (lambda n, life: n[5], "raises IndexError"),
        (lambda n: 1, "raises TypeError"),
        (lambda n, life: sys.exit(), "raises SystemExit"),
        (0.25, "the function itself"),
    ],
)
def test_a_wrong_function_gets_a_message_and_no_error(given, words):
    verdict, message = DAMAGE.judge(given)
    assert verdict == "wrong" and words in message


def test_a_function_that_changes_its_arguments_does_not_change_the_exercise():
    def in_place(counts, lives):
        counts /= lives
        return counts.sum()

    assert [DAMAGE.judge(in_place)[0] for _ in range(2)] == ["right", "right"]
    assert DAMAGE.inputs[1][0].tolist() == [1, 3]


def test_zero_and_infinity_can_be_right_results():
    exercise = FunctionExercise(lambda x: [0, np.inf, x], [1, 2], "")
    assert exercise.judge(lambda x: (0.1 + 0.2 - 0.3, np.inf, x))[0] == "right"
    assert exercise.judge(lambda x: (0, 1e300, x))[0] == "wrong"


@pytest.mark.parametrize(
    ("arguments", "fault"),
    [
        ((abs, [1], ""), ("too-few-data", "inputs")),
        ((str, [1, 2], ""), ("wrong-type", "reference")),
        ((np.sqrt, [1, -1], ""), ("wrong-type", "reference", "gives nan for")),
        ((abs, [1, 2], "", {"The sign.": lambda x: x}), ("indistinct-mistake", "mistakes")),
    ],
)
def test_a_function_exercise_that_could_not_tell_right_from_wrong_is_refused(arguments, fault):
    with refused(*fault):
        FunctionExercise(*arguments)


FAMILY = Choice("report both", {"Weibull": "The data allow either.", "report both": "They differ."})


@pytest.mark.parametrize(
    ("given", "verdict", "message"),
    [
        (" Report  both", "right", 'Right: "report both". They differ.'),
        ("weibull", "wrong", 'Not yet: you chose "Weibull". The data allow either.'),
        ("normal", "wrong", 'Not yet: give one of "Weibull", "report both", in quotes.'),
        (np.ones(3), "wrong", 'Not yet: give one of "Weibull", "report both", in quotes.'),
        (..., "unanswered", "Not answered yet. Replace the ... and run this cell again."),
    ],
)
def test_a_choice_gives_the_reason_of_the_option_chosen_and_no_other(given, verdict, message):
    assert FAMILY.judge(given) == (verdict, message)


@pytest.mark.parametrize(
    ("options", "fault"),
    [
        ("a", ("too-few-data", "reasons")),
        ("aA", ("too-few-data", "reasons")),
        ("bc", ("unknown-choice", "answer")),
    ],
)
def test_a_choice_needs_distinct_options_and_its_answer_among_them(options, fault):
    with refused(*fault):
        Choice("a", dict.fromkeys(options, ""))


def test_printing_an_exercise_keeps_its_answer_back():
    assert "150" not in repr(AMPLITUDE) and "both" not in repr(FAMILY)
