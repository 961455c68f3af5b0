"""Lesson 21."""

from itertools import combinations

from tests.course.cases import right, wrong


def either_side(only_if_present):
    def add_downtime(model, intervals, start, end):
        for interval in intervals:
            before = model.new_bool_var("")
            present = list(interval.presence_literals()) * only_if_present
            model.add(interval.end_expr() <= start).only_enforce_if([before, *present])
            model.add(interval.start_expr() >= end).only_enforce_if([~before, *present])

    return add_downtime


def end_as_size(model, intervals, start, end):
    model.add_no_overlap([*intervals, model.new_fixed_size_interval_var(start, end, "")])


def in_pairs(model, intervals, needs, limit):
    for (first, a), (second, b) in combinations(zip(intervals, needs, strict=True), 2):
        if a + b > limit:
            model.add_no_overlap([first, second])


def with_spare_room(model, intervals, needs, limit):
    always = model.new_fixed_size_interval_var(0, 1000, "")
    model.add_cumulative([always, *intervals], [100 - limit, *needs], 100)


CASES = [
    wrong("21.1", "interval is absent", either_side(False)),
    wrong("21.1", "you forbid", end_as_size),
    right("21.1", either_side(True)),
    wrong("21.2", "you allow", in_pairs),
    wrong("21.2", "you forbid", lambda model, intervals, needs, limit: model.add_no_overlap(intervals)),
    right("21.2", with_spare_room),
]
