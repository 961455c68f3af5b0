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
    """Algorithm 6, with the settings of §5. None switches off the restart (`patience`) or a limit.

    `cooling=None` spreads the cooling over the run's budget. `evaluation="milp"` solves each order exactly.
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
    """One chromosome in place of a population. `move(chromosome, rng)` makes a neighbour."""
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
