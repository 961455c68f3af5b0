"""The tabu list: a short memory of chromosomes that an operator may not make again."""

from collections import deque
from collections.abc import Callable

from scc_kit.papers.touil.encoding import Brood, Chromosome

TRIES = 10


class TabuList:
    """Remembers the latest `length` chromosomes (Ω)."""

    def __init__(self, length: int) -> None:
        self.entries: deque[Chromosome] = deque(maxlen=length)  # the oldest first
        self.hits = 0

    def add(self, chromosome: Chromosome) -> None:
        if chromosome not in self.entries:
            self.entries.append(chromosome)

    def fresh_group(self, make: Callable[..., Brood], *arguments: object) -> Brood:
        """Calls `make` until nothing that it returns is tabu.

        On a tiny plan everything can be tabu, so the last of a few tries stands.
        """
        for _ in range(TRIES):
            made = make(*arguments)
            if not any(chromosome in self.entries for chromosome in made):
                break
            self.hits += 1
        return made

    def fresh(self, make: Callable[..., Chromosome], *arguments: object) -> Chromosome:
        return self.fresh_group(lambda: (make(*arguments),))[0]
