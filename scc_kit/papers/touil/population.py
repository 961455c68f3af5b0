"""The population of SA-GA-TL: its first members, its children and its restart."""

import math
from collections.abc import Iterator

from scc_kit.papers.touil import variation
from scc_kit.papers.touil.annealing import Judge, Scored
from scc_kit.papers.touil.encoding import cast_order
from scc_kit.papers.touil.tabu import TabuList
from scc_kit.search.genetic import diversity

KEPT = 0.2  # of the population, in a restart


class QueueBreeder:
    def __init__(
        self,
        judge: Judge,
        tabu: TabuList,
        crossover: variation.Crossover,
        mutation: variation.Mutation,
        local_swap: bool,
    ) -> None:
        self.judge, self.run, self.rng, self.tabu = judge, judge.run, judge.run.rng, tabu
        self.crossover = variation.checked(crossover, "crossover")
        self.mutation, self.local_swap = variation.checked(mutation, "mutation"), local_swap

    def first_population(self, first: Scored, size: int) -> list[Scored]:
        """Algorithm 1: NEH's chromosome, and others that are one change away from it."""
        members = [first]
        while len(members) < size and not self.run.stopped:
            self.tabu.add(members[-1].chromosome)
            members.append(self.judge(self.tabu.fresh(variation.perturbed, first.chromosome, self.rng)))
        self.tabu.add(members[-1].chromosome)
        return members

    def couples(self, members: list[Scored], selected: float) -> Iterator[list[Scored]]:
        """Elitist selection: enough couples for a new population, all from the best of this one."""
        elite = sorted(members)[: max(2, round(selected * len(members)))]
        for _ in range(math.ceil(len(members) / 2)):
            if not self.run.stopped:
                yield [elite[index] for index in self.rng.permutation(len(elite))[:2]]

    def children(self, parents: list[Scored], crossover_rate: float, mutation_rate: float) -> list[Scored]:
        """Algorithms 2 and 3. If the budget ends between two children, the second is its parent."""
        rng, pair = self.rng, tuple(parent.chromosome for parent in parents)
        if rng.random() < crossover_rate:
            pair = self.tabu.fresh_group(variation.crossed, pair, rng, self.crossover, self.local_swap)
        children = []
        for parent, child in zip(parents, pair, strict=True):
            if rng.random() < mutation_rate:
                child = self.tabu.fresh(variation.mutated, child, rng, self.mutation)
            children.append(parent if self.run.stopped else self.judge(child))
        return children

    def remember(self, children: list[Scored]) -> None:
        """The best enter last, so they are the ones that stay on a short list."""
        for child in sorted(children, reverse=True):
            self.tabu.add(child.chromosome)

    def restart(self, members: list[Scored]) -> list[Scored]:
        """Algorithm 5: the best fifth stays. Half of the rest become mutants of the best, and half random."""
        members = sorted(members)
        best, kept = members[0].chromosome, max(1, round(KEPT * len(members)))
        for place in range(kept, len(members)):
            if self.run.stopped:
                break
            if place < (kept + len(members)) / 2:
                members[place] = self.judge(variation.mutated(best, self.rng, self.mutation))
            else:
                members[place] = self.judge(variation.shuffled(best, self.rng))
        return members

    def figures(self, members: list[Scored]) -> dict[str, float]:
        valid = [member.objective for member in members if member.objective < math.inf] or [math.inf]
        return {
            "fittest": min(valid),
            "mean": sum(valid) / len(valid),
            "diversity": diversity([cast_order(member.chromosome) for member in members]),
            "tabu_hits": self.tabu.hits,
        }
