"""An independent decoder to test against."""

import math
from collections import defaultdict


def algorithm_3(plan, charges, machines, margin, ordered=False):
    """The paper's recursion as printed, over plain lists. Gives {(charge, step): (machine, start)}."""
    busy, placed = defaultdict(list), {}

    def unit(machine):
        return plan.machine[machine].line or machine

    def wagon(j, n):
        if plan.charge[j].steps[n].transfer and plan.same_line(machines[j, n], machines[j, n + 2]):
            return unit(machines[j, n])

    def find_slot(j, n, earliest):
        step, slots = plan.charge[j].steps[n], []
        for k in step.options if step.transfer else [machines[j, n + 1]]:
            option, s1 = step.options[k], earliest
            for start, end in sorted(busy[unit(k)] + busy[option.resource] + busy[wagon(j, n)]) + [
                (math.inf,) * 2
            ]:
                if start - s1 >= option.time:
                    slots.append((s1, k, start))
                    break
                s1 = max(s1, end)
        return slots

    def slot_until(j, n, earliest, reach):
        slots = []
        for crane in range(len(find_slot(j, n, earliest))):
            slot = find_slot(j, n, earliest)[crane]
            while slot[2] < reach:
                slot = find_slot(j, n, slot[2])[crane]
            slots.append(slot)
        return min(slots)

    def find_schedule(j, n, se, sl):
        s1, k, s2 = slot_until(j, n, se, 0)
        p_lb = plan.charge[j].steps[n].options[k].time
        p_ub = p_lb + margin
        while sl >= s1:
            if n == len(plan.charge[j].steps) - 1:
                placed[j, n + 1] = k, s1, s1 + p_lb
                return s1, 0
            following, error = find_schedule(j, n + 1, s1 + p_lb, s2)
            if not error:
                if sl < following - p_ub:
                    return following - p_ub, 1
                placed[j, n + 1] = k, min(sl, following - p_lb), following
                return placed[j, n + 1][1], 0
            s1, k, s2 = slot_until(j, n, max(following - p_ub, s2), following)
        return s1, 1

    for j in charges:
        find_schedule(j, 0, 0, math.inf)
        for n, step in enumerate(plan.charge[j].steps):
            k, start, leave = placed[j, n + 1]
            busy[wagon(j, n) or unit(k)].append((start, leave))
            if resource := step.options[k].resource:
                busy[resource].append((start, leave))
            if wagon(j, n):
                del placed[j, n + 1]
        if ordered:
            busy[k].append((0, leave))
    return {key: value[:2] for key, value in placed.items()}
