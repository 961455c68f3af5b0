"""Answers that students give. Each file in answers/ lists some as `CASES`, for test_answers.py to grade."""

from dataclasses import dataclass


@dataclass(frozen=True)
class later:
    """An answer that takes time to make, so it is made only when its test runs."""

    make: object


@dataclass(frozen=True)
class Case:
    number: str
    hint: str | None  # words that the remark must hold, or None for a right answer
    answers: tuple

    def made(self):
        return [answer.make() if isinstance(answer, later) else answer for answer in self.answers]


def wrong(number, hint, *answers):
    return Case(number, hint, answers)


def right(number, *answers):
    """A right answer, in another style than the published solution."""
    return Case(number, None, answers)
