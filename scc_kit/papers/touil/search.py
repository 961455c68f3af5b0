"""SA-GA-TL (Algorithm 6), and the SA-TL that the paper compares it with."""

from scc_kit.core.plan import Plan
from scc_kit.papers.touil import operators, variation
from scc_kit.papers.touil.annealing import Acceptance, Annealing, Judge
from scc_kit.papers.touil.encoding import BLOCK_SIZE, REFUSED
from scc_kit.papers.touil.population import QueueBreeder
from scc_kit.papers.touil.tabu import TabuList
from scc_kit.search.method import Method, require_functions, require_share, require_whole
from scc_kit.search.run import Run


def sa_ga_tl(
    plan: Plan,
    run: Run,
    population: int = 50,
    selected: float = 0.5,
    crossover_rate: float = 0.9,
    mutation_rate: float = 0.2,
    tabu_length: int = 20,
    cooling: float | None = 0.98,
    epoch: int = 30,
    patience: int | None = 30,
    max_accepted: int | None = 50,
    max_rejected: int | None = 25,
    max_restarts: int | None = 20,
    block_size: int = BLOCK_SIZE,
    local_swap: bool = True,
    evaluation: str = "fast",
    crossover: variation.Crossover = operators.crossover,
    mutation: variation.Mutation = operators.mutation,
    acceptance: Acceptance = operators.metropolis,
) -> None:
    """Algorithm 6, with the settings of §5.

    Args:
        plan: A plan whose casts are to be ordered.
        run: The budget, the random numbers and the best schedule.
        population: The chromosomes in a generation (Psize).
        selected: The best share of them, from which parents are drawn (Ns / Psize).
        crossover_rate: The chance that a couple is crossed (Pc).
        mutation_rate: The chance that a child is mutated (Pm).
        tabu_length: The chromosomes on the tabu list (Ω). 0 switches it off.
        cooling: The ratio of one temperature to the one before (α). None spreads the fall from T0 to Tf over
            the run's `max_evaluations` or `time_limit`.
        epoch: The generations at one temperature (L).
        patience: A restart follows more generations than this with one best makespan (Gr). None: no restart.
        max_accepted: The run ends once the Metropolis rule has let so many couples pass (Amax). None: no
            limit.
        max_rejected: The same for couples that it has refused (Rmax).
        max_restarts: The same for restarts (Reg).
        block_size: The casts in a block. With 1, every order is within reach.
        local_swap: Whether a crossover ends with a swap inside each block (Algorithm 2, step 7).
        evaluation: The judge of an order. "fast" is a quick decoder, which can be 2 % off. "fine" is a beam
            search, for the paper's plant only. "milp" is exact, as in the paper, and slow.
        crossover: `crossover(first, second, start, stop)` makes one caster's queue from two.
        mutation: `mutation(queue, i, j)` changes one caster's queue.
        acceptance: `acceptance(worsening, temperature)` gives the chance that a candidate passes.
    """
    require_whole(2, population=population)
    require_whole(0, tabu_length=tabu_length, patience=0 if patience is None else patience)
    require_share(selected=selected, crossover_rate=crossover_rate, mutation_rate=mutation_rate)
    require_functions(crossover=crossover, mutation=mutation)
    limits = {"accepted": max_accepted, "rejected": max_rejected, "restarts": max_restarts}
    annealing, judge = Annealing(run, cooling, epoch, acceptance, **limits), Judge(plan, run, evaluation)
    breeder = QueueBreeder(judge, TabuList(tabu_length), crossover, mutation, local_swap)

    if (first := judge.start(block_size)) is None:  # NEH
        return
    annealing.heat(judge.sample(first.chromosome))
    members, unchanged = breeder.first_population(first, population), 0  # Algorithm 1
    annealing.log(0, **breeder.figures(members), restarted=False)
    for generation in annealing.iterations():
        survivors, born = [], []
        for parents in breeder.couples(members, selected):
            children = breeder.children(parents, crossover_rate, mutation_rate)  # Algorithms 2 and 3
            survivors += children if annealing.accepts(parents, children) else parents  # Algorithm 4
            born += children
        breeder.remember(born)
        survivors = sorted(survivors)[:population] or members
        unchanged = unchanged + 1 if survivors[0].objective == min(members).objective else 0
        members = survivors
        if restarted := patience is not None and unchanged > patience:
            members, unchanged = breeder.restart(members), 0  # Algorithm 5
            annealing.counts["restarts"] += 1
        annealing.log(generation, **breeder.figures(members), restarted=restarted)


def sa_tl(
    plan: Plan,
    run: Run,
    tabu_length: int = 20,
    cooling: float | None = 0.98,
    epoch: int = 30,
    max_accepted: int | None = 50,
    max_rejected: int | None = 25,
    block_size: int = BLOCK_SIZE,
    evaluation: str = "fast",
    move: variation.Move = variation.perturbed,
    acceptance: Acceptance = operators.metropolis,
) -> None:
    """Annealing with a tabu list (§5): one chromosome in place of a population.

    Args:
        plan: A plan whose casts are to be ordered.
        run: The budget, the random numbers and the best schedule.
        tabu_length: The chromosomes on the tabu list (Ω). 0 switches it off.
        cooling: The ratio of one temperature to the one before (α). None spreads the fall from T0 to Tf over
            the run's `max_evaluations` or `time_limit`.
        epoch: The steps at one temperature (L).
        max_accepted: The run ends once the Metropolis rule has let so many neighbours pass (Amax). None: no
            limit.
        max_rejected: The same for neighbours that it has refused (Rmax).
        block_size: The casts in a block. With 1, every order is within reach.
        evaluation: The judge of an order. "fast" is a quick decoder, which can be 2 % off. "fine" is a beam
            search, for the paper's plant only. "milp" is exact, as in the paper, and slow.
        move: `move(chromosome, rng)` makes a neighbour. The default is Algorithm 1's change.
        acceptance: `acceptance(worsening, temperature)` gives the chance that a candidate passes.
    """
    require_whole(0, tabu_length=tabu_length)
    require_functions(move=move)
    annealing = Annealing(run, cooling, epoch, acceptance, accepted=max_accepted, rejected=max_rejected)
    judge, tabu, move = Judge(plan, run, evaluation), TabuList(tabu_length), variation.checked_move(move)

    if (current := judge.start(block_size)) is None:  # NEH
        return
    annealing.heat(judge.sample(current.chromosome))
    tabu.add(current.chromosome)
    annealing.log(0, current=current.objective, tabu_hits=0)
    for step in annealing.iterations():
        neighbour = judge(tabu.fresh(move, current.chromosome, run.rng))
        tabu.add(neighbour.chromosome)
        if annealing.accepts([current], [neighbour]):
            current = neighbour
        annealing.log(step, current=current.objective, tabu_hits=tabu.hits)


SA_GA_TL = Method("sa-ga-tl", sa_ga_tl, refuses=REFUSED)
SA_TL = Method("sa-tl", sa_tl, refuses=REFUSED)
