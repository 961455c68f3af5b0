"""Checks a steel schedule against every rule of its plan. It shares no code with any solver."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

from scc_kit.core.parts import Charge
from scc_kit.core.plan import Plan
from scc_kit.core.report import TOLERANCE, Entry, Hold, Report, Violation, overlaps, plain, short_setup

Paths = dict[str, list[Entry]]  # each charge's rows, in step order


def check_steel(plan: Plan, rows: list[Entry]) -> Report:
    found: dict[str, dict[int, Entry]] = {name: {} for name in plan.charge}
    violations = list(_sort_rows(plan, rows, found))
    paths = {name: [by_step[step] for step in sorted(by_step)] for name, by_step in found.items()}
    for name, path in paths.items():
        charge = plan.charge[name]
        violations += [*_steps(plan, charge, path), *_moves(plan, charge, path), *_limits(plan, charge, path)]
    violations += [*_sharing(plan, paths), *_casts(plan, paths)]
    terms = _terms(plan, paths)
    objective = round(sum(plan.weights[term] * terms[term] for term in terms), 9)
    accepted = [violation for violation in violations if violation in plan.accepted]
    return Report(
        [own for own in violations if own not in plan.accepted], terms, objective, accepted, plan.clock
    )


def _sort_rows(plan: Plan, rows: list[Entry], found: dict[str, dict[int, Entry]]) -> Iterator[Violation]:
    """Files each row that the plan knows in `found`, by charge and step."""
    for row in rows:
        what = f"{row.charge} step {row.step}"
        if row.charge not in plan.charge:
            yield row.breaks("unknown", f"The plan has no charge {row.charge}.")
        elif row.step not in [step.number for step in plan.charge[row.charge].steps]:
            yield row.breaks("unknown", f"The route of {row.charge} has no step {row.step}.")
        elif row.machine not in plan.machine:
            yield row.breaks("unknown", f"{what} is on {row.machine}, which is not in the plan.")
        elif row.step in found[row.charge]:
            yield row.breaks("repeated", f"{what} is scheduled more than once.")
        else:
            found[row.charge][row.step] = row
            if row.cast not in (None, plan.charge[row.charge].cast):
                yield row.breaks("label", f"{what} is labelled with cast {row.cast}, not its own.")
            if row.stage not in (None, plan.machine[row.machine].stage):
                yield row.breaks("label", f"{what}: {row.machine} is not in stage {row.stage}.")


def _steps(plan: Plan, charge: Charge, path: list[Entry]) -> Iterator[Violation]:
    if not path:
        yield Violation(f"{charge.name} is not in the schedule.", "missing", [charge.name])
        return
    at = plan.clock.text
    by_number = {row.step: row for row in path}
    rows = [by_number.get(step.number) for step in charge.steps]
    for index, (step, row) in enumerate(zip(charge.steps, rows, strict=True)):
        what, before = f"{charge.name} step {step.number}", rows[index - 1]
        after = rows[index + 1] if step.transfer else None
        stays_on_line = before and after and plan.same_line(before.machine, after.machine)
        if row is None:
            if not stays_on_line:
                yield Violation(f"{what} is not in the schedule.", "missing", [charge.name])
            continue
        is_on = f"{what} is on {row.machine}"
        if stays_on_line:
            message = f"{what} on {row.machine} must be left out: the charge stays on its line."
            yield row.breaks("transfer", message)
        if step.same_machine and before is not None and before.machine != row.machine:
            yield row.breaks("same_machine", f"{is_on}, but must stay on {before.machine}.")
        if row.start < (available := plan.machine[row.machine].available) - TOLERANCE:
            when = f"at {at(row.start)}, before the machine is available at {at(available)}"
            yield row.breaks("available", f"{what} starts on {row.machine} {when}.")
        if (option := step.options.get(row.machine)) is None:
            yield row.breaks("machine", f"{is_on}, but needs {' or '.join(step.options)}.")
        elif not option.min_time - TOLERANCE <= row.end - row.start <= option.max_time + TOLERANCE:
            allowed = " to ".join(dict.fromkeys([plain(option.min_time), plain(option.max_time)]))
            lasts = (
                f"{plan.clock.span(row.end - row.start)} on {row.machine} ({at(row.start)} to {at(row.end)})"
            )
            yield row.breaks("duration", f"{what} lasts {lasts}, but must last {allowed}.")


def _moves(plan: Plan, charge: Charge, path: list[Entry]) -> Iterator[Violation]:
    at = plan.clock.text
    for before, row in pairwise(path):
        arrival = before.end + plan.transport_time(before.machine, row.machine)
        if row.start < arrival - TOLERANCE:
            message = (
                f"{charge.name} starts on {row.machine} at {at(row.start)}, "
                f"before it can arrive from {before.machine} at {at(arrival)}."
            )
            yield Violation(message, "precedence", [charge.name], row.machine, row.start, arrival)


def _last(charge: Charge, path: list[Entry]) -> Entry | None:
    return path[-1] if path and path[-1].step == charge.steps[-1].number else None


def _limits(plan: Plan, charge: Charge, path: list[Entry]) -> Iterator[Violation]:
    at = plan.clock.text
    if path and charge.release and (row := path[0]).start < charge.release - TOLERANCE:
        early = f"at {at(row.start)}, before its release at {at(charge.release)}"
        yield row.breaks("release", f"{charge.name} starts on {row.machine} {early}.")
    if (last := _last(charge, path)) is None:
        return
    if charge.deadline is not None and last.end > charge.deadline + TOLERANCE:
        late = f"at {at(last.end)}, after its deadline of {at(charge.deadline)}"
        yield last.breaks("deadline", f"{charge.name} ends on {last.machine} {late}.")
    first = next((row for row in path if row.step == charge.steps[charge.first_stage_end].number), None)
    if charge.max_sojourn is not None and first and last.start - first.end > charge.max_sojourn + TOLERANCE:
        message = (
            f"{charge.name} has a sojourn of {plan.clock.span(last.start - first.end)}, above its limit of "
            f"{plan.clock.span(charge.max_sojourn)}: it ends on {first.machine} at {at(first.end)} "
            f"and starts on {last.machine} at {at(last.start)}."
        )
        yield last._replace(start=first.end + charge.max_sojourn, end=last.start).breaks("sojourn", message)


def machine_holds(plan: Plan, path: list[Entry]) -> Iterator[Hold]:
    """How long each step of a charge keeps its machine. A blocking one is kept until the charge leaves."""
    for index, row in enumerate(path):
        leaves = row.end
        if plan.machine[row.machine].blocking and index + 1 < len(path):
            after = path[index + 1]
            leaves = max(leaves, after.start - plan.transport_time(row.machine, after.machine))
        yield Hold(row.start, leaves, row.charge, row.machine)


def _sharing(plan: Plan, paths: Paths) -> Iterator[Violation]:
    at = plan.clock.text
    shared: dict[tuple[str, str], list[Hold]] = defaultdict(list)
    for name, path in paths.items():
        steps = {step.number: step for step in plan.charge[name].steps}
        for row, hold in zip(path, machine_holds(plan, path), strict=True):
            machine, option = plan.machine[row.machine], steps[row.step].options.get(row.machine)
            shared[("machine", machine.name) if machine.line is None else ("line", machine.line)].append(hold)
            if option is not None and option.resource is not None:
                shared["resource", option.resource].append(hold._replace(end=row.end))
            for start, end in machine.downtime:
                if hold.start < end - TOLERANCE and hold.end > start + TOLERANCE:
                    message = (
                        f"{name} is on {machine.name} from {at(hold.start)} to {at(hold.end)}, "
                        f"during its downtime from {at(start)} to {at(end)}."
                    )
                    during = max(start, hold.start), min(end, hold.end)
                    yield Violation(message, "downtime", [name], machine.name, *during)
    for (kind, name), holds in shared.items():
        for first, second in overlaps(holds):
            rule, what = kind, f"{kind} {name} (on {first.machine} and {second.machine})"
            if kind != "resource" and first.machine == second.machine:
                rule, what = "overlap", first.machine
            until = min(first.end, second.end)
            when = f"from {at(second.start)} to {at(until)}"
            message = f"{first.charge} and {second.charge} both hold {what} {when}."
            yield Violation(message, rule, [first.charge, second.charge], second.machine, second.start, until)


def _casts(plan: Plan, paths: Paths) -> Iterator[Violation]:
    at = plan.clock.text
    on_caster: dict[str, list[tuple[str, Entry, Entry]]] = defaultdict(list)
    for cast in plan.cast.values():
        castings = [_last(plan.charge[name], paths[name]) for name in cast.charges]
        if not (present := [row for row in castings if row is not None]):
            continue
        caster = cast.caster or present[0].machine
        on_caster[present[0].machine].append((cast.name, present[0], present[-1]))
        for row in present:
            if row.machine != caster:
                message = f"{row.charge} is cast on {row.machine}, but {cast.name} is on {caster}."
                yield row.breaks("caster", message)
        for before, after in pairwise(castings):
            if before is not None and after is not None and abs(after.start - before.end) > TOLERANCE:
                fault = "breaks" if after.start > before.end else "is out of step"
                message = (
                    f"Cast {cast.name} {fault} on {after.machine}: {before.charge} ends at "
                    f"{at(before.end)} and {after.charge} starts at {at(after.start)}."
                )
                span = sorted([before.end, after.start])
                yield Violation(message, "continuity", [before.charge, after.charge], after.machine, *span)
    row_order = {name: index for index, name in enumerate(plan.cast)}
    for caster, casts in on_caster.items():
        casts.sort(key=lambda cast: (cast[1].start, cast[2].end))
        for (earlier, _, last), (later, first, _) in pairwise(casts):
            starts = f"Cast {later} starts on {caster} at {at(first.start)}"
            if not plan.free_cast_order and row_order[later] < row_order[earlier]:
                yield first.breaks("cast_order", f"{starts}, after {earlier}, but must run before it.")
            if first.start - last.end < (setup := plan.setup_time(earlier, later)) - TOLERANCE:
                message = f"{starts}, but {earlier} ends at {at(last.end)}"
                yield short_setup(message, last, first, setup, plan.clock)


def _terms(plan: Plan, paths: Paths) -> dict[str, float]:
    terms = dict.fromkeys(plan.weights, 0.0)
    for name, path in paths.items():
        charge = plan.charge[name]
        steps = {step.number: step for step in charge.steps}
        for row in path:
            terms["makespan"] = max(terms["makespan"], row.end)
            if option := steps[row.step].options.get(row.machine):
                terms["deviation"] += abs(row.end - row.start - option.time)
        for before, row in pairwise(path):
            travel = plan.transport_time(before.machine, row.machine)
            terms["waiting"] += max(0.0, row.start - before.end - travel)
        if charge.due is not None and (last := _last(charge, path)):
            terms["earliness"] += max(0.0, charge.due - last.end)
            terms["tardiness"] += max(0.0, last.end - charge.due)
    return {term: round(value, 9) for term, value in terms.items()}
