"""The two-stage hill climber (Figure 4), and the genetic algorithm that the paper measures it against."""

import inspect
import math
from collections.abc import Callable, Sequence
from functools import partial
from itertools import takewhile

import numpy as np
import pandas as pd

from scc_kit.core.plan import Plan
from scc_kit.papers.de_moerloose import operators
from scc_kit.papers.de_moerloose.encoding import MARGIN, Decoder, Repair
from scc_kit.search import evolution
from scc_kit.search.method import Method, require_choice, require_whole
from scc_kit.search.operators import sb2ox, shift, swap
from scc_kit.search.run import CLOSE, Run
from scc_kit.search.start import first_schedule
from scc_kit.timing.engine import optimal_times

Operator = Callable[..., Sequence[str]]  # takes (charges, rng) or (charges, caster_of, rng)

STARTS = ("round-robin", "xu", "random")
OPERATORS = ("cast", "shift", "swap")
COUNTS = ["tried", "decoded", "improved", "gain"]  # of each operator's moves
RICH_PLANT = {"lines", "blocking", "resources", "same_machine", "transfers"}


def two_stage(
    plan: Plan,
    run: Run,
    *,
    iterations: int = 2000,
    cs: int = 1,
    cm: int = 5,
    start: str = "round-robin",
    operator: str | Operator = "cast",
    stages: int = 2,
    margin: float = MARGIN,
    machines: str = "auto",
    repair: Repair = optimal_times,
    ordered_casters: bool = False,
) -> None:
    """Each iteration tries `cs` moves of the charge list and then `cm` moves of the machine list.

    Args:
        plan: A steel plan.
        run: The run's random numbers, budget and best schedule.
        iterations: How many iterations to make.
        cs: Moves of the charge list in an iteration (c^s).
        cm: Moves of the machine list in an iteration (c^m).
        start: The first charge list: "round-robin" (Algorithm 1), "xu" or "random".
        operator: "cast" (Algorithm 2), "shift", "swap", or a function that gives the new charge list from
            (charges, rng) or from (charges, caster_of, rng).
        stages: 2, or 1 to let each of the cs + cm moves change both lists.
        margin: The longest that the decoder lets a charge wait on a machine (margin).
        machines: "list" searches a machine list, and "earliest" leaves the machines to the decoder. "auto"
            does the latter in a plant without lines, blocking or shared resources, as §5.3 does.
        repair: Solves the LP (22)-(35) for given machines and orders.
        ordered_casters: The decoder keeps each caster's order. The paper's fills gaps on the casters too.
    """
    require_whole(0, iterations=iterations, cs=cs, cm=cm)
    require_choice(STARTS, start=start)
    require_choice(("auto", "list", "earliest"), machines=machines)
    if isinstance(stages, bool) or stages not in (1, 2):
        raise ValueError(f"stages must be 1 or 2, not {stages!r}.")
    decoder = Decoder(plan, margin, repair, ordered_casters)
    rng = run.rng
    has_list = machines == "list" or (machines == "auto" and bool(plan.features() & RICH_PLANT))
    # The machines come first, so that a seed gives every kind of start the same ones.
    machine_list = decoder.random_machines(rng) if has_list else decoder.earliest_machines()
    charges = first_list(decoder, start, rng)
    move_charges = charge_operator(decoder, operator, charges)
    move_machine = machine_operator(decoder)
    name = operator if isinstance(operator, str) else getattr(operator, "__name__", "own")
    turns = [(name, True, False)] * cs  # an iteration's moves: a label, and which lists each changes
    if has_list and decoder.choices:
        turns = turns + [("machine", False, True)] * cm if stages == 2 else [("both", True, True)] * (cs + cm)

    climb = _Climb(decoder, run, charges, machine_list)
    run.log(0)
    for iteration in run.iterations(iterations):
        for label, changes_charges, changes_machines in takewhile(lambda _: not run.stopped, turns):
            charges = move_charges(climb.charges, rng) if changes_charges else climb.charges
            climb.attempt(
                label, charges, move_machine(climb.machines, rng) if changes_machines else climb.machines
            )
        run.log(iteration)
        if run.proved:
            break
    run.details |= {"initial": climb.initial, "charges": climb.charges, "machines": climb.machines}
    run.details["moves"] = pd.DataFrame(climb.moves.values(), pd.Index(climb.moves, name="operator"), COUNTS)
    _finish(plan, run)


class _Climb:
    """The current lists, replaced only by better ones, and a count of each operator's successes."""

    def __init__(self, decoder: Decoder, run: Run, charges: list[str], machines: np.ndarray) -> None:
        self.decoder, self.run, self.charges, self.machines = decoder, run, charges, machines
        self.initial = self.objective = _offer(decoder, run, charges, machines)
        self.moves: dict[str, dict[str, float]] = {}
        # A climber draws the same few hundred neighbours again and again, so it remembers those that failed.
        self._failed: set[tuple[tuple[str, ...], bytes]] = set()

    def attempt(self, operator: str, charges: list[str], machines: np.ndarray) -> None:
        counts = self.moves.setdefault(operator, dict.fromkeys(COUNTS, 0))
        counts["tried"] += 1
        changed = np.flatnonzero(machines != self.machines)
        neighbour = tuple(charges), changed.tobytes() + machines[changed].tobytes()
        if neighbour in self._failed:
            self.run.evaluations += 1
            return
        counts["decoded"] += 1
        objective = _offer(self.decoder, self.run, charges, machines)
        if objective < self.objective - CLOSE:
            counts["improved"] += 1
            counts["gain"] += self.objective - objective if self.objective < math.inf else 0.0
        elif self.objective < math.inf:  # until some lists have valid times, every move is taken
            self._failed.add(neighbour)
            return
        self.charges, self.machines, self.objective = charges, machines, objective
        self._failed.clear()


def first_list(decoder: Decoder, start: str, rng: np.random.Generator) -> list[str]:
    """The first charge list.

    Args:
        decoder: The plan's decoder.
        start: "round-robin", "xu" or "random".
        rng: The random numbers.
    """
    require_choice(STARTS, start=start)
    if start == "round-robin":
        return operators.round_robin(decoder.casters)
    build = operators.xu_order if start == "xu" else operators.random_order
    return build(decoder.casters, rng.random(len(decoder.cast_of)).tolist())


def charge_operator(
    decoder: Decoder, operator: str | Operator, initial: Sequence[str]
) -> Callable[[list[str], np.random.Generator], list[str]]:
    """Stage 1's operator, as a function (charges, rng) -> charges.

    Args:
        decoder: The plan's decoder.
        operator: "cast", "shift", "swap", or a function as for `two_stage`, whose answers are checked.
        initial: The first charge list.
    """
    if callable(operator):
        wanted = inspect.signature(operator).parameters.values()
        needed = sum(own.default is own.empty and own.kind <= own.POSITIONAL_OR_KEYWORD for own in wanted)
        return partial(_checked, operator, [dict(decoder.caster_of)] if needed == 3 else [])
    require_choice(OPERATORS, operator=operator)
    # Step 2 of Algorithm 2: any cast but the one that came first in the initialisation.
    casts = list(dict.fromkeys(decoder.cast_of[charge] for charge in initial))[1:]

    def cast(charges: list[str], rng: np.random.Generator) -> list[str]:
        if not casts:
            return charges
        return operators.cast_move(charges, decoder.cast_of, casts[rng.integers(len(casts))])

    def between_two_places(charges: list[str], rng: np.random.Generator) -> list[str]:
        first = int(rng.integers(len(charges)))
        second = (first + 1 + int(rng.random() * (len(charges) - 1))) % len(charges)
        return (shift if operator == "shift" else swap)(charges, first, second)

    return cast if operator == "cast" else between_two_places


def machine_operator(decoder: Decoder) -> Callable[[np.ndarray, np.random.Generator], np.ndarray]:
    """Stage 2's operator. Every operation that has a choice of machines is equally likely to be drawn."""
    by_operation = [choice for choice in decoder.choices for _ in choice[0]]

    def move(machines: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        ops, options = by_operation[int(rng.random() * len(by_operation))]
        others = [machine for machine in options if machine != machines[ops[0]]]
        return operators.machine_move(machines, ops, others[int(rng.random() * len(others))])

    return move


def long_ga(
    plan: Plan,
    run: Run,
    *,
    generations: int = evolution.GENERATIONS,
    population: int = evolution.POPULATION,
    crossover_rate: float = evolution.CROSSOVER_RATE,
    mutation_rate: float = evolution.MUTATION_RATE,
    tournament: int = evolution.TOURNAMENT,
    crossover: evolution.Crossover = sb2ox,
    mutation: evolution.Mutation = shift,
    start: str = "random",
    margin: float = MARGIN,
    machines: str = "earliest",
    seeded: int = 1,
) -> None:
    """The GA of Long et al. (2018) on this paper's decoder and repair (§5.3). It evolves the charge list.

    Args:
        plan: A steel plan.
        run: The run's random numbers, budget and best schedule.
        generations: How many generations to breed.
        population: The charge lists in a generation.
        crossover_rate: The probability that two parents are crossed.
        mutation_rate: The probability that a child is mutated.
        tournament: How many members compete to be a parent.
        crossover: A function (first, second, cuts) -> child.
        mutation: A function (order, source, target) -> order.
        start: "random", or "round-robin" or "xu" to put such a list into the first generation.
        margin: The longest that the decoder lets a charge wait on a machine (margin).
        machines: The paper does not say where the GA's come from. With "earliest" the decoder chooses them,
            as Long's does. With "list", one random machine list serves the whole run.
        seeded: How many members of the first generation are copies of that `start`.
    """
    require_choice(STARTS, start=start)
    require_choice(("list", "earliest"), machines=machines)
    require_whole(1, seeded=seeded)
    decoder, names = Decoder(plan, margin), list(plan.charge)
    machine_list = decoder.random_machines(run.rng) if machines == "list" else decoder.earliest_machines()
    starter = [] if start == "random" else first_list(decoder, start, run.rng)
    evolution.evolve(
        run,
        [range(len(names))],
        lambda chromosome: _offer(decoder, run, [names[gene] for gene in chromosome[0]], machine_list),
        generations=generations,
        population=population,
        crossover_rate=crossover_rate,
        mutation_rate=mutation_rate,
        tournament=tournament,
        crossover=crossover,
        mutation=mutation,
        starters=[([names.index(name) for name in starter],)] * seeded if starter else [],
    )
    _finish(plan, run)


def _offer(decoder: Decoder, run: Run, charges: list[str], machines: np.ndarray) -> float:
    objective = decoder.evaluate(charges, machines)
    run.offer(objective, partial(decoder.repaired, charges, machines))
    return objective


def _finish(plan: Plan, run: Run) -> None:
    """The decoder knows no deadlines, sojourn limits or casts, so in another plant every repair can fail."""
    if run.make_schedule is None:
        first_schedule(plan, run)
        if run.make_schedule is not None:
            run.notes.append(
                "No decoded list could be repaired. This is the kit's first schedule: try 'best'."
            )
    elif plan.free_cast_order:
        run.notes.append("The casts keep their row order: this method does not search their order.")


def _checked(
    operator: Operator, extra: Sequence[object], charges: list[str], rng: np.random.Generator
) -> list[str]:
    moved = operator(list(charges), *extra, rng)
    if not isinstance(moved, list | tuple | np.ndarray) or sorted(map(str, moved)) != sorted(charges):
        raise ValueError(f"operator must return a list with each charge once, not {moved!r}.")
    return [str(charge) for charge in moved]


TWO_STAGE = Method("two-stage", two_stage)
LONG_GA = Method("long-ga", long_ga)
