import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import scc_kit as scc
from scc_kit.papers.de_moerloose.encoding import Decoder
from scc_kit.papers.de_moerloose.example import figure3_plan, figure3_schedule
from scc_kit.papers.de_moerloose.plans import generate
from scc_kit.papers.de_moerloose.search import charge_operator, first_list, machine_operator
from scc_kit.timing.reference import highs_times
from tests.de_moerloose.recursion import algorithm_3
from tests.strategies import random_plan

LEFT_TO_THE_REPAIR = {"continuity", "setup", "cast_order", "deadline", "sojourn"}
quick = settings(derandomize=True, deadline=None, max_examples=30)


@pytest.mark.parametrize(("seed", "margin"), [(0, 0), (1, 3), (2, 10), (3, 40)])
def test_the_compiled_loop_is_the_papers_recursion(seed, margin):
    plan, rng = generate(seed + 1, casts=3, charges=9, end_cranes=bool(seed % 2)), np.random.default_rng(seed)
    decoder = Decoder(plan, margin)
    machines, charges = decoder.random_machines(rng), first_list(decoder, "random", rng)
    ours = {(r.charge, r.step): (r.machine, r.start) for r in decoder.decoded(charges, machines).itertuples()}
    assert ours == algorithm_3(plan, charges, decoder.named(machines), margin)
    assert "too late" in set(decoder.attempts(charges, machines).outcome)


@pytest.mark.parametrize("seed", range(3))
def test_ordered_casters_is_the_recursion_without_gaps_on_the_casters(seed):
    plan, rng = generate(seed + 1, casts=4, charges=12, by_grade=True), np.random.default_rng(seed)
    decoder = Decoder(plan, ordered_casters=True)
    machines, charges = decoder.random_machines(rng), first_list(decoder, "xu", rng)
    ours = {(r.charge, r.step): (r.machine, r.start) for r in decoder.decoded(charges, machines).itertuples()}
    assert ours == algorithm_3(plan, charges, decoder.named(machines), 10, ordered=True)


def test_only_the_published_decoder_casts_out_of_order_and_from_any_list():
    plan, rng = generate(1, casts=4, charges=12, by_grade=True), np.random.default_rng(0)

    def in_order(decoder, start):
        schedule = decoder.decoded(first_list(decoder, start, rng), decoder.random_machines(rng))
        cast_at = schedule.groupby("charge").start.max()
        return all(cast_at[sum(casts, [])].is_monotonic_increasing for casts in decoder.casters)

    assert not all(in_order(Decoder(plan), "round-robin") for _ in range(5))
    assert all(
        in_order(Decoder(plan, ordered_casters=True), start) for start in ["round-robin", "random"] * 5
    )


def test_a_machine_list_by_name_comes_back_and_a_split_converter_is_refused():
    decoder = Decoder(figure3_plan())
    machines = decoder.random_machines(np.random.default_rng(0))
    assert (decoder.numbered(decoder.named(machines)) == machines).all()
    split = decoder.numbered(decoder.named(machines) | {("H1", 1): "CV1", ("H1", 2): "CV2"})
    with pytest.raises(ValueError, match="step 2 of H1"):
        decoder.objective(list(decoder.plan.charge), split)


def test_the_example_of_section_4_4_1():
    """It covers the converter and the first crane, so the routes end there."""
    plan = figure3_plan()
    routes, charges = plan.routes.query("step <= 4"), plan.charges.drop(columns="cast")
    decoder = Decoder(plan.replace(routes=routes, charges=charges, casts=None), margin=0)
    machines = decoder.machines_of(figure3_schedule())
    tried = decoder.attempts(["H1", "H3"], machines).query("charge == 'H3'")
    assert tried.opens.tolist()[:2] == [0, 2]  # CV2 is free at moment 1, but the oxygen not until moment 3
    rows = decoder.decoded(["H1", "H3"], machines).query("charge == 'H3'")
    assert rows.machine.tolist() == ["CV2", "CV2", "CV2", "CRANE1"]
    assert (rows.start + 1).tolist() == [2, 3, 4, 5]


def test_a_later_charge_fills_an_earlier_gap():
    decoder = Decoder(generate(1, casts=2, charges=8))
    machines = decoder.random_machines(np.random.default_rng(0))
    starts = decoder.decoded(list(decoder.plan.charge), machines).groupby("charge").start.min()
    assert starts["H5"] < starts["H4"]


def test_wagon_or_crane():
    decoder = Decoder(figure3_plan())
    schedule = decoder.repaired(["H1", "H3", "H2", "H4"], decoder.machines_of(figure3_schedule()))
    assert schedule.query("machine == 'CRANE2'").charge.tolist() == ["H2"]


@quick
@given(st.integers(0, 10**6), st.sampled_from([0, 2.5, 10, 1000]), st.booleans())
def test_in_the_papers_plant_every_list_is_repaired_to_the_lp_optimum(seed, margin, earliest):
    plan, rng = generate(seed % 20 + 1, casts=3, charges=8, seed=seed), np.random.default_rng(seed)
    decoder = Decoder(plan, margin)
    lists = (
        first_list(decoder, "random", rng),
        decoder.earliest_machines() if earliest else decoder.random_machines(rng),
    )
    assert {v.rule for v in scc.check(plan, decoder.decoded(*lists)).violations} <= LEFT_TO_THE_REPAIR
    report = scc.check(plan, decoder.repaired(*lists))
    assert report.ok
    assert report.objective == pytest.approx(decoder.objective(*lists))
    assert report.objective == pytest.approx(Decoder(plan, margin, highs_times).objective(*lists))


@settings(quick, max_examples=80)
@example(131071, 0, True)  # a step of no length lies where a wagon move would begin
@given(st.integers(0, 10**6), st.sampled_from([0, 3, 1000]), st.booleans())
def test_on_any_plan_the_decoder_leaves_only_the_casts_and_limits_to_the_repair(seed, margin, earliest):
    plan, rng = random_plan(seed), np.random.default_rng(seed)
    decoder = Decoder(plan, margin, ordered_casters=seed % 2 == 0)
    lists = (
        first_list(decoder, "random", rng),
        decoder.earliest_machines() if earliest else decoder.random_machines(rng),
    )
    assert {v.rule for v in scc.check(plan, decoder.decoded(*lists)).violations} <= LEFT_TO_THE_REPAIR


@pytest.mark.parametrize(("earliest", "ordered"), [(False, False), (True, False), (False, True)])
def test_keeping_the_head_of_the_list_changes_no_value(earliest, ordered):
    plan, rng = generate(2, casts=4, charges=12), np.random.default_rng(0)
    decoder = Decoder(plan, ordered_casters=ordered)
    charges = first_list(decoder, "xu", rng)
    machines = decoder.earliest_machines() if earliest else decoder.random_machines(rng)
    for _ in range(40):
        charges = charge_operator(decoder, "shift", charges)(charges, rng) if rng.random() < 0.3 else charges
        machines = machines if earliest else machine_operator(decoder)(machines, rng)
        afresh = Decoder(plan, ordered_casters=ordered)
        assert decoder.objective(charges, machines) == afresh.objective(charges, machines)


def test_bad_lists_never_reach_compiled_code():
    decoder = Decoder(figure3_plan())
    machines, charges = decoder.machines_of(figure3_schedule()), ["H1", "H2", "H3", "H4"]
    for lists, message in [
        ((["H9"], machines), "no charge 'H9'"),
        ((charges[:3], machines), "each charge once"),
        ((["H1"] * 4, machines), "each charge once"),
        ((charges, machines[1:]), "each of the 36 operations"),
        ((charges, machines + 99), "step 1 of H1"),
        ((charges, np.r_[1, machines[1:]]), "step 2 of H1"),
    ]:
        with pytest.raises(ValueError, match=message):
            decoder.objective(*lists)
    with pytest.raises(ValueError, match="margin"):
        Decoder(figure3_plan(), -1)
    with pytest.raises(ValueError, match="step 1 of H1"):
        decoder.machines_of(figure3_schedule().iloc[1:])
