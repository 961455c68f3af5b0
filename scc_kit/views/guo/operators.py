"""Widgets for the pointer mutation, the swap, and the crossover with its repair. Places count from 0."""

import numpy as np

from scc_kit.core.aluminium import AluminiumPlan
from scc_kit.papers.guo import operators
from scc_kit.papers.guo.search import Operator
from scc_kit.views import palette
from scc_kit.views.chromosome import Arrow, Genes, chromosomes
from scc_kit.views.controls import Choice, Press, Slider, Steps
from scc_kit.views.explore import Explorer, explore
from scc_kit.views.gantt import gantt
from scc_kit.views.guo.decoding import Frame, coloured, matrix, names
from scc_kit.views.guo.own_code import Decoder, decoded_by
from scc_kit.views.layers import stack


def _on_lists(operator: Operator, *arguments: object) -> np.ndarray:
    """The reader's operators take plain lists. Each call gets its own, so it cannot spoil the next frame."""
    return np.array(operator(*(np.asarray(argument).tolist() for argument in arguments)))


def pointer_widget(
    plan: AluminiumPlan,
    base: np.ndarray,
    first: np.ndarray,
    second: np.ndarray,
    place: int = 0,
    subtract: Operator = operators.subtract,
    add: Operator = operators.add,
) -> Explorer:
    """base + (first - second), one place at a time, with `second` more or less like `first`.

    Args:
        plan: It names the orders.
        base: The individual to rearrange.
        first: An individual.
        second: The individual to take from it.
        place: The place to show first.
        subtract: Your own `subtract(first, second)`, on lists.
        add: Your own `add(base, pointers)`, on lists.
    """
    count = len(base)
    plain = [None] * count
    seconds = {"unrelated": second, "one swap apart": operators.swap(first, 0, count // 2), "equal": first}

    def draw(place: int, pair: str) -> Frame:
        pointers = _on_lists(subtract, first, seconds[pair])
        mutant = _on_lists(add, base, pointers)
        to = int(pointers[place])
        done = [at <= place for at in range(count)]
        chart = chromosomes(
            Genes("first", names(plan, first), marks=[place]),
            Genes("second", names(plan, seconds[pair]), marks=[to]),
            Genes("pointers", pointers.tolist(), plain, marks=[place], mask=done, note="first ⊖ second"),
            Genes("base", names(plan, base), marks=[to]),
            Genes("mutant", names(plan, mutant), marks=[place], mask=done, note="base ⊕ pointers"),
            colours=palette.charge_colours(plan),
            arrows=[Arrow((row, (place, to)[row % 2]), (row + 1, (to, place)[row % 2])) for row in range(4)],
            first_position=0,
        )
        sought, taken = names(plan, [first[place], mutant[place]])
        return chart, (
            f"Subtract: first has {sought} at place {place}, and second has it at place {to}.\n"
            f"Add: base has {taken} at place {to}, so the mutant gets {taken} at place {place}.\n"
            f"The whole mutant differs from base at {(mutant != base).sum()} of {count} places."
        )

    return explore(draw, place=Steps(range(count), place, interval=1200), pair=Choice(list(seconds)))


def swap_widget(
    plan: AluminiumPlan,
    individual: np.ndarray,
    here: int,
    there: int,
    swap: Operator = operators.swap,
    decoder: Decoder | None = None,
) -> Explorer:
    """The matrix after one swap, and its schedule.

    Args:
        plan: An aluminium plan.
        individual: The individual before the swap.
        here: One of the two places to show first.
        there: The other.
        swap: Your own `swap(individual, here, there)`, on lists.
        decoder: Your own, as for `decoding_widget`.
    """
    before = decoded_by(decoder, plan, individual).makespan

    def draw(here: int, there: int) -> Frame:
        mutant = _on_lists(swap, individual, here, there)
        moved = mutant[mutant != individual].tolist()
        after = decoded_by(decoder, plan, mutant)
        genes = coloured(plan, matrix(plan, mutant, moved), after)
        until = max(1.2 * before, after.makespan)
        chart = gantt(plan, after.schedule, until=until, compact=True, legend="marks")
        words = f"Moved: {', '.join(names(plan, moved)) or 'nothing'}."
        return stack(genes, chart), f"{words} The makespan was {before:g} and is {after.makespan:g}."

    places = range(len(individual))
    return explore(draw, here=Slider(places, here), there=Slider(places, there))


def crossover_widget(
    plan: AluminiumPlan,
    target: np.ndarray,
    mutant: np.ndarray,
    seed: int = 0,
    mix: Operator = operators.mix,
    repair: Operator = operators.repair,
) -> Explorer:
    """The random numbers, the mask that they give, the mixture with its repeats, and the repaired trial.

    Args:
        plan: It names the orders.
        target: The member that the trial will challenge.
        mutant: Its mutant.
        seed: Of the first random numbers.
        mix: Your own `mix(target, mutant, mask)`, on lists.
        repair: Your own `repair(mixed, mutant)`, on lists.
    """
    count = len(target)

    def draw(mask_rate: float, draws: int) -> Frame:
        numbers = np.random.default_rng(seed + draws).integers(100, size=count) / 100
        mask = numbers < mask_rate
        mixed = _on_lists(mix, target, mutant, mask)
        trial = _on_lists(repair, mixed, mutant)
        mended = np.flatnonzero(trial != mixed)
        sources = np.where(mask, "mutant", "target").tolist()
        origins = np.where(trial != mixed, "repair", sources).tolist()
        below = np.flatnonzero(mask)
        repeats = [place for place in range(count) if trial[place] in trial[:place]]
        chart = chromosomes(
            Genes("target", names(plan, target), origins="target", mask=(~mask).tolist()),
            Genes("mutant", names(plan, mutant), origins="mutant", mask=mask.tolist()),
            Genes("random", numbers.tolist(), [None] * count, marks=below, note="outlined: below CR′"),
            Genes("mixed", names(plan, mixed), origins=sources, faults=mended),
            Genes("trial", names(plan, trial), origins=origins, faults=repeats),
            colours=palette.charge_colours(plan),
            first_position=0,
        )
        repeated, missing = (", ".join(names(plan, row[mended])) for row in (mixed, trial))
        words = f"The repair puts in {missing} for {repeated}." if repeated else "The repair changes nothing."
        return chart, f"The mask takes {mask.sum()} of {count} places from the mutant. {words}"

    rates = Slider([tenths / 10 for tenths in range(11)], 0.5, "CR′")
    return explore(draw, mask_rate=rates, draws=Press("New random numbers"))
