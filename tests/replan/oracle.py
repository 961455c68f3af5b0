"""An exact model of replanning, written from docs/replan.md. It shares no code with the kit's models."""

import math
from itertools import combinations, pairwise, permutations, product
from typing import NamedTuple

import highspy

BIG = 1500
CLOSE = 1e-5


class Best(NamedTuple):
    limits: int
    breaks: int
    cost: float


def best_repair(plan, schedule, now, price=0.0):
    """The fewest sojourn limits and deadlines missed, then the fewest breaks, then the least cost."""
    gaps = [name for cast in plan.cast.values() for name in cast.charges[1:]]
    best = Best(math.inf, math.inf, math.inf)
    for count in range(len(gaps) + 1):
        for breaks in combinations(gaps, count) if best.limits else ():
            limits, cost = _Model(plan, schedule, now, breaks, price).solve()
            best = min(best, Best(limits, count, cost)) if limits < math.inf else best
    return best


def _paths(plan, charge):
    """Every way through the plant: a machine for each step, or None for a transfer that is left out."""
    choices = [[*step.options, *[None] * step.transfer] for step in charge.steps]
    for path in product(*choices):
        if all(
            (not step.same_machine or path[at] == path[at - 1])
            and (not step.transfer or (path[at] is None) == plan.same_line(path[at - 1], path[at + 1]))
            for at, step in enumerate(charge.steps)
        ):
            yield path


class _Model:
    def __init__(self, plan, schedule, now, breaks, price):
        self.plan = plan
        self.now = now
        self.price = price
        self.told = {(row.charge, row.step): row for row in schedule.itertuples()}
        self.highs = highspy.Highs()
        self.highs.silent()
        for option, value in ("mip_rel_gap", 0.0), ("mip_feasibility_tolerance", 1e-9), ("threads", 1):
            self.highs.setOptionValue(option, value)
        self.zero = self.highs.addVariable(0, 0)
        self.makespan = self.number()
        self.cost = plan.weights["makespan"] * self.makespan
        self.lifted = 0 * self.zero
        self.start, self.end, self.leave, self.on, self.options = {}, {}, {}, {}, {}
        for charge in plan.charge.values():
            self.add_charge(charge)
        self.add_sharing()
        self.add_casts(breaks)

    def number(self):
        return self.highs.addVariable(0, BIG / 2)

    def require(self, later, earlier, *conditions):
        """`later` is at least `earlier`, if every condition is 1."""
        self.highs.addConstr(self.zero + later - earlier + BIG * sum(1 - own for own in conditions) >= 0)

    def equal(self, one, other, *conditions):
        self.require(one, other, *conditions)
        self.require(other, one, *conditions)

    def pay_distance(self, weight, one, other, *conditions):
        distance = self.number()
        self.require(distance, one - other, *conditions)
        self.require(distance, other - one, *conditions)
        self.cost = self.cost + weight * distance

    def add_charge(self, charge):
        plan = self.plan
        ways = {path: self.highs.addBinary() for path in _paths(plan, charge)}
        self.equal(sum(ways.values()), 1)
        ops = [(charge.name, step.number) for step in charge.steps]
        for at, (op, step) in enumerate(zip(ops, charge.steps, strict=True)):
            self.start[op], self.end[op], self.leave[op] = self.number(), self.number(), self.number()
            self.on[op] = {
                m: self.zero + sum(z for way, z in ways.items() if way[at] == m) for m in step.options
            }
            self.options[op] = step.options
            self.add_step(charge, op, at == len(ops) - 1)
        self.require(self.start[ops[0]], 0 if self.stands(ops[0]) else charge.release)
        for at, (op, following) in enumerate(pairwise(ops)):
            travel = sum(
                z * plan.transport_time(way[at], way[at + 1] or way[at + 2])
                for way, z in ways.items()
                if way[at]
            )
            self.require(self.start[following], self.end[op] + travel)
            self.equal(self.start[following], self.start[op], 1 - sum(self.on[op].values()))
            self.equal(self.end[op], self.start[op], 1 - sum(self.on[op].values()))
            self.cost = self.cost + plan.weights["waiting"] * (self.start[following] - self.end[op] - travel)
            for machine in (m for m in self.on[op] if plan.machine[m].blocking):
                self.require(self.leave[op], self.start[following] - travel, self.on[op][machine])
        self.add_limits(charge, ops)

    def stands(self, op):
        """Whether it has started, and no downtime interrupts it."""
        row = self.told.get(op)
        if row is None or row.start >= self.now - CLOSE:
            return False
        soonest = row.start + self.options[op][row.machine].min_time
        return row.end <= self.now + CLOSE or not any(
            closes > row.start + CLOSE and (opens <= self.now + CLOSE or opens < soonest - CLOSE)
            for opens, closes in self.plan.machine[row.machine].downtime
        )

    def add_step(self, charge, op, is_last):
        start, end, row = self.start[op], self.end[op], self.told.get(op)
        self.require(self.leave[op], end)
        self.require(self.makespan, end)
        for name, option in self.options[op].items():
            here = self.on[op][name]
            self.require(end - start, option.min_time, here)
            self.require(option.max_time, end - start, here)
            self.require(start, self.plan.machine[name].available, here)
            self.pay_distance(self.plan.weights["deviation"], end - start, option.time, here)
            for opens, closes in self.plan.machine[name].downtime:
                is_before = self.highs.addBinary()
                self.require(opens, self.leave[op], here, is_before)
                self.require(start, closes, here, 1 - is_before)
        if self.stands(op):
            self.equal(self.on[op][row.machine], 1)
            self.equal(start, row.start)
            self.require(end, min(row.end, self.now))
            self.require(row.end if row.end <= self.now + CLOSE else BIG, end)
            return
        self.require(start, self.now, sum(self.on[op].values()))
        if row is not None and row.start >= self.now - CLOSE:
            self.pay_distance(self.price, start, row.start, sum(self.on[op].values()))
            others = (own.time * self.on[op][m] for m, own in self.options[op].items() if m != row.machine)
            self.cost = self.cost + self.price * sum(others)

    def add_limits(self, charge, ops):
        end = self.end[ops[-1]]
        sojourn = self.start[ops[-1]] - self.end[ops[charge.first_stage_end]]
        for limit, value in (charge.deadline, end), (charge.max_sojourn, sojourn):
            if limit is not None:
                is_lifted = self.highs.addBinary()
                self.require(limit, value, 1 - is_lifted)
                self.lifted = self.lifted + is_lifted
        if charge.due is not None:
            for term, amount in ("earliness", charge.due - end), ("tardiness", end - charge.due):
                self.require(paid := self.number(), amount)
                self.cost = self.cost + self.plan.weights[term] * paid

    def add_sharing(self):
        plan = self.plan
        for one, other in combinations(self.start, 2):
            pairs = [] if one[0] == other[0] else list(product(self.on[one], self.on[other]))
            machines = [(a, b) for a, b in pairs if a == b or plan.same_line(a, b)]
            resources = [
                (a, b)
                for a, b in pairs
                if None is not self.options[one][a].resource == self.options[other][b].resource
            ]
            for shared, until in (machines, self.leave), (resources, self.end):
                is_first = self.highs.addBinary() if shared else None
                for a, b in shared:
                    both = self.on[one][a], self.on[other][b]
                    self.require(self.start[other], until[one], *both, is_first)
                    self.require(self.start[one], until[other], *both, 1 - is_first)

    def add_casts(self, breaks):
        plan = self.plan
        pieces = []
        for cast in plan.cast.values():
            castings = [(name, plan.charge[name].steps[-1].number) for name in cast.charges]
            for before, op in pairwise([None, *castings]):
                self.equal(sum(self.on[op][caster] for caster in cast.casters), 1)
                if before is None or op[0] in breaks:
                    pieces.append((cast.name, []))
                else:
                    self.require(self.end[before], self.start[op])
                    for caster in cast.casters:
                        self.equal(self.on[op][caster], self.on[before][caster])
                if before is not None:
                    self.require(self.start[op], self.end[before])
                pieces[-1][1].append(op)
        self.add_restarts([op for _, ops in pieces for op in ops])
        self.add_setups(pieces)

    def add_restarts(self, castings):
        """A caster needs its setup after an interrupted casting."""
        for lost, op in product(castings, castings):
            row = self.told.get(lost)
            if row and row.start < self.now - CLOSE and not self.stands(lost) and not self.stands(op):
                if row.machine in self.on[op]:
                    setup = self.plan.cast[self.plan.charge[lost[0]].cast].setup
                    self.require(self.start[op], self.now + setup, self.on[op][row.machine])

    def add_setups(self, pieces):
        numbers = range(len(pieces))
        first = {pair: self.highs.addBinary() for pair in permutations(numbers, 2)}
        for a, b in first:
            (earlier, ones), (later, others) = pieces[a], pieces[b]
            if a > b and not self.plan.free_cast_order:
                self.equal(first[a, b], 0)
            for caster, here in self.on[ones[0]].items():
                there = self.on[others[0]].get(caster, 0)
                self.require(first[a, b] + first[b, a], here + there - 1)
                self.require(1 - here + there, first[a, b] + first[b, a])
            between = [self.highs.addBinary() for _ in range(len(pieces) - 2)]
            for is_between, c in zip(between, (c for c in numbers if c not in (a, b)), strict=True):
                self.require(first[a, c] + first[c, b], 2 * is_between)
            ready = self.end[ones[-1]]
            self.require(self.start[others[0]], ready, first[a, b])
            setup = self.plan.setup_time(earlier, later)
            self.require(self.start[others[0]], ready + setup, first[a, b], 1 - sum(between))

    def solve(self):
        self.highs.minimize(self.lifted + self.zero)
        if self.highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return math.inf, math.inf
        limits = round(self.highs.getObjectiveValue())
        self.require(limits, self.lifted)
        self.highs.minimize(self.cost)
        return limits, self.highs.getObjectiveValue()
