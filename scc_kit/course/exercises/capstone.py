"""Checks for lesson 20."""

from collections.abc import Callable, Iterator
from itertools import combinations
from numbers import Real

from scc_kit.course.exercises import case_seed, exercise, require
from scc_kit.papers.sbihi import operators
from scc_kit.papers.sbihi.encoding import Encoding
from scc_kit.papers.sbihi.plans import generate
from scc_kit.papers.sbihi.workbench import Kind, Operator, Trial, trials


def _sound_trials(operator: Operator, kind: Kind) -> Iterator[Trial]:
    """Short chromosomes come first, so that a counter-example is easy to read."""
    require(callable(operator), "Pass the function itself, without calling it.")
    for casts in [[1, 1], [2]], [[3, 2 + case_seed(0) % 3], [2, 2], [3 + case_seed(0) // 3 % 3]]:
        for trial in trials(Encoding(generate(casts)), operator, kind, 60):
            require(not trial.fault, f"{trial.call}: {trial.fault}")
            yield trial


@exercise("20.1")
def move_caster(move: Operator) -> str:
    for trial in _sound_trials(move, "move"):
        (parent,), (i, j), child = trial.parents, trial.choices, trial.child
        said = f"{trial.call} you return {child}."
        caster = parent[i][0]
        movers = [gene for gene in parent[i:] if gene[0] == caster]
        require(operators.renumber(child) == child, f"{said} A caster's genes are out of order.")
        for first, second in combinations(parent, 2):
            if (first in movers) == (second in movers):
                require(child.index(first) < child.index(second), f"{said} {second} has overtaken {first}.")
        for gene in movers:
            others = [other for other in parent[parent.index(gene) :] if other not in movers]
            passed = sum(child.index(other) < child.index(gene) for other in others)
            ahead = set(parent[: parent.index(gene)]) <= set(child[: child.index(gene)])
            require(ahead, f"{said} {gene} has moved earlier.")
            wanted = min(len(others), 1 + j % 3)
            require(passed == wanted, f"{said} {gene} lets {passed} of the other genes pass, not {wanted}.")
    return "Now watch it in operator_widget, and put it through try_moves."


def _could_make(crossover: Operator, trial: Trial) -> bool:
    pairs, cuts = (trial.parents, trial.parents[::-1]), range(len(trial.child) + 1)
    return any(tuple(crossover(*pair, cut)) == trial.child for pair in pairs for cut in cuts)


@exercise("20.2")
def own_crossover(crossover: Operator, *shown: Operator) -> str:
    tried = list(_sound_trials(crossover, "crossover"))
    for trial in tried:
        said, (first, second) = f"{trial.call} you return {trial.child}.", trial.parents
        for early, late in combinations(first, 2):
            if second.index(early) < second.index(late):
                kept = trial.child.index(early) < trial.child.index(late)
                require(kept, f"{said} Both parents have {early} before {late}, but the child does not.")
    new = sum(trial.child not in trial.parents for trial in tried)
    require(
        new >= len(tried) / 10, f"Only {new} of {len(tried)} children differ from both parents. Mix more."
    )
    taken: list[Operator] = [operators.crossover, *shown]
    for known in taken:
        require(
            not all(_could_make(known, trial) for trial in tried),
            f"Each of your children is one that the lesson's {known.__name__} makes, perhaps with "
            "another cut or the parents exchanged. Invent another.",
        )
    return "It is sound. Whether it is better is for your study to say."


@exercise("20.3")
def sign_test(p_value: Callable[[int, int], float]) -> str:
    from scipy.stats import binomtest

    for wins, losses in (
        (3, 0),
        (0, 3),
        (5, 1),
        (2, 2),
        (2, 9),
        (1, 0),
        (14 + case_seed(0) % 20, 6 + case_seed(0) % 7),
    ):
        given, true = p_value(wins, losses), binomtest(wins, wins + losses).pvalue
        said = f"For {wins} wins and {losses} losses you return {given!r}."
        require(isinstance(given, Real), f"{said} Return a number.")
        require(0 <= given <= 1, f"{said} A chance lies between 0 and 1. Is a result counted twice?")
        require(abs(2 * given - true) > 1e-9, f"{said} A result can be as lopsided the other way round.")
        require(abs(given - true) < 1e-9, f"{said} Count every result that is at least as lopsided.")
    return "How many plans must an operator win, with no loss, to get below 0.05?"
