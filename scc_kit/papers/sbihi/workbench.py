"""Tries a reader's crossover or move on many random chromosomes, before a search depends on it."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

from scc_kit.core.plan import Plan
from scc_kit.papers.sbihi.encoding import Encoding
from scc_kit.papers.sbihi.operators import Chromosome, Gene, renumber
from scc_kit.search.method import require_choice, require_whole

Operator = Callable[..., Sequence[Gene]]
Kind = Literal["crossover", "move"]


class Trial(NamedTuple):
    """One call of an operator. With a fault, `child` holds what it returned, if those are genes."""

    parents: tuple[Chromosome, ...]
    choices: tuple[int, ...]
    child: Chromosome = ()
    fault: str = ""

    @property
    def call(self) -> str:
        return f"For the arguments {', '.join(map(str, (*self.parents, *self.choices)))}"


def try_once(
    encoding: Encoding, operator: Operator, parents: tuple[Chromosome, ...], choices: tuple[int, ...]
) -> Trial:
    """An operator must return every gene once, and the same child whenever it gets the same arguments.

    Args:
        encoding: The plan's chromosomes.
        operator: A crossover or a move.
        parents: Two chromosomes for a crossover, or one for a move.
        choices: The cut, or the positions i and j.
    """
    try:
        child, again = operator(*parents, *choices), operator(*parents, *choices)
    except Exception as error:
        return Trial(parents, choices, fault=f"It raises {type(error).__name__}: {error}.")
    try:
        child, again = (encoding.chromosome(encoding.order(genes)) for genes in (child, again))
    except ValueError as error:
        known = list(encoding.genes)
        drawable = isinstance(child, list | tuple) and all(isinstance(g, tuple) and g in known for g in child)
        return Trial(parents, choices, tuple(child) if drawable else (), str(error))
    if child != again:
        return Trial(
            parents, choices, fault="Two equal calls give different children. Draw no random numbers."
        )
    return Trial(parents, choices, child)


def trials(encoding: Encoding, operator: Operator, kind: Kind, count: int, seed: int = 0) -> Iterator[Trial]:
    """Calls with valid parents, and choices from the ranges that `rga` uses. All operators get the same.

    Args:
        encoding: The plan's chromosomes.
        operator: A crossover or a move.
        kind: Which of the two it is.
        count: How many calls to make.
        seed: Of the parents and the choices.
    """
    require_choice(("crossover", "move"), kind=kind)
    rng, size = np.random.default_rng(seed), len(encoding.genes)
    for _ in range(count):
        first, second = encoding.random(rng), encoding.random(rng)
        if kind == "crossover":
            yield try_once(encoding, operator, (first, second), (int(rng.integers(1, max(2, size))),))
        else:
            yield try_once(encoding, operator, (first,), tuple(rng.integers(size, size=2).tolist()))


def audit(
    plan: Plan, operators: Mapping[str, Operator], kind: Kind = "crossover", count: int = 300
) -> pd.DataFrame:
    """For each operator, the percentage of its children that pass each test, and its first fault.

    complete: holds every gene once. in order: keeps each caster's order. valid: has a timetable.
    new: differs from its parents, once repaired. better: then also beats them.

    Args:
        plan: The plan whose chromosomes are tried.
        operators: The functions, by name.
        kind: "crossover" for `f(first, second, cut)`, or "move" for `f(chromosome, i, j)`.
        count: How many children each operator makes.
    """
    require_whole(1, count=count)
    encoding, rows = Encoding(plan), {}
    for name, operator in operators.items():
        tried = list(trials(encoding, operator, kind, count))
        passed = [_tests(encoding, trial) for trial in tried if not trial.fault]
        columns = ["complete", "in order", "valid", "new", "better"]
        shares = pd.DataFrame(passed, columns=columns, dtype=float).sum() * 100 / count
        rows[name] = {**shares.round(1), "first fault": next((t.fault for t in tried if t.fault), "")}
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis(columns="% of children")


def _tests(encoding: Encoding, trial: Trial) -> list[bool]:
    child = trial.child
    repaired = encoding.repair(child)
    is_new = repaired not in trial.parents
    is_better = encoding.objective(repaired) < min(map(encoding.objective, trial.parents)) - 1e-6
    return [True, renumber(child) == child, encoding.is_valid(child), is_new, is_better]
