"""What worked and wrong answers earn on unseen days."""

from functools import cache, partial

import pytest

import scc_kit as scc
from scc_kit.course import grade
from scc_kit.course.exercises import unseen_cases
from tests.assignments.worked import ASSIGNMENTS

STUDENT = "Student 1"
COURSE = "Scheduling, spring term"
ANSWERS = [
    pytest.param(name, answer, steps, id=f"{name}-{answer.__name__}")
    for name, (_, answers) in ASSIGNMENTS.items()
    for steps, group in enumerate(answers.EARNING)
    for answer in group
]
every_assignment = pytest.mark.parametrize("name", ASSIGNMENTS)


def marks(name, scheduler):
    scheduler = cache(scheduler)  # the three steps try the same plans
    with unseen_cases(COURSE):
        return [grade(f"{name}.{step}", scheduler, STUDENT, COURSE) for step in (1, 2, 3)]


@pytest.mark.parametrize(("name", "answer", "steps"), ANSWERS)
def test_an_answer_earns_its_steps_and_is_told_why_not_more(name, answer, steps):
    kind, _ = ASSIGNMENTS[name]
    grades = marks(name, partial(answer, kind(STUDENT, COURSE)))
    assert list(map(bool, grades)) == [True] * steps + [False] * (3 - steps), grades
    for failed in grades[steps:]:
        assert ("This step allows" if steps else kind.fault.split("}")[1].split("{")[0]) in failed.remark


@every_assignment
def test_the_kits_own_search_earns_nothing(name):
    for failed in marks(name, lambda plan: scc.solve(plan, max_evaluations=3000).schedule):
        assert not failed and "your schedule is not valid" in failed.remark


@every_assignment
def test_a_classmates_figures_earn_nothing(name):
    """The classmate is the first whose rule is looser. With a stricter one, the schedules are only longer."""
    kind, answers = ASSIGNMENTS[name]
    mine = kind(STUDENT, COURSE)
    looser = {
        "A1": lambda other: other.rate > mine.rate and other.capacity > mine.capacity,
        "A2": lambda other: other.service < mine.service,
        "A3": lambda other: any(
            other.megawatts["LF"] * furnaces + other.megawatts["RH"] * (3 - furnaces) <= other.supply
            and mine.megawatts["LF"] * furnaces + mine.megawatts["RH"] * (3 - furnaces) > mine.supply
            for furnaces in (1, 2)
        ),
        "A4": lambda other: other.preheating + other.cleaning < mine.preheating + mine.cleaning,
        "A5": lambda other: other.treatment < mine.treatment,
    }[name]
    classmate = next(filter(looser, (kind(number, COURSE) for number in range(60))))
    copied = answers.best if name == "A1" else answers.good
    for failed in marks(name, partial(copied, classmate)):
        assert not failed and "your schedule is not valid" in failed.remark


def test_the_marker_tries_other_days_than_the_student():
    seen = []

    def remember(plan):
        seen.append(plan)

    grade("A4.1", remember, STUDENT, COURSE)
    marks("A4", remember)
    assert seen[0] == ASSIGNMENTS["A4"][0](STUDENT, COURSE).plan(1) != seen[1]


def test_a_function_cannot_drop_work_from_its_plan():
    kind, answers = ASSIGNMENTS["A4"]

    def careless(plan):
        plan.charge.popitem()
        return answers.valid(kind(STUDENT, COURSE), plan)

    assert "H20 is not in the schedule" in grade("A4.1", careless, STUDENT, COURSE).remark


@pytest.mark.parametrize(
    ("answer", "student", "hint"),
    [
        (None, STUDENT, "Pass the function itself"),
        (lambda plan: None, STUDENT, "you return a NoneType"),
        (lambda plan: plan.charges, STUDENT, "machine"),
        (lambda plan: None, " ", "needs a letter or a digit"),
    ],
)
def test_an_answer_of_the_wrong_form_is_told_so(answer, student, hint):
    result = grade("A4.1", answer, student, COURSE)
    assert result.verdict == "not yet" and hint in result.remark
