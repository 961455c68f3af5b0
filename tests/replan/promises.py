"""What every repair promises. For a longer fuzz: python -m tests.replan.promises exact|wild FIRST LAST"""

import math
import sys
import traceback

import pytest

import scc_kit as scc
from tests.replan.oracle import CLOSE, best_repair
from tests.replan.scenarios import scenario, wild_scenario


def harm_of(result):
    """Limits lifted, and breaks. Casting a cast's first charge again splits nothing."""
    harms = result.harms.harm
    return harms.isin(["reheating", "missed deadline", "nowhere to wait"]).sum(), len(result.plan.cast)


def assert_sound(plan, before, now, result):
    """It is valid, and its past is that of `before`, but for steps that a downtime interrupts."""
    report = scc.check(result.plan, result.schedule)
    assert report.ok and report.objective == pytest.approx(result.objective), report
    assert result.status in ("optimal", "feasible") and result.bound <= result.objective
    if result.harms.empty:
        assert result.plan is plan
    # Saved and read again, the plan may only object to what had happened, or to a heat that is set aside.
    for violation in scc.check(result.plan.replace(), result.schedule).violations:
        assert {"fact", "nowhere to wait"} & set(result.harms.harm), violation
        assert set(violation.charges) & set(before.charge[before.start < now]), violation
    old = {(row.charge, row.step): row for row in before.itertuples()}
    new = {(row.charge, row.step): row for row in result.schedule.itertuples()}
    listed = {(row.charge, row.step): row.change for row in result.changes.itertuples()}
    for key in old | new:
        was, row = old.get(key), new.get(key)
        stays = was and row and was.machine == row.machine and abs(was.start - row.start) < CLOSE
        is_same = stays and abs(was.end - row.end) < CLOSE
        assert (key in listed) != bool(is_same)
        if listed.get(key) == "redone":
            assert was.start < now < was.end and plan.machine[was.machine].downtime
        elif was and was.start < now - CLOSE and was.charge in plan.charge:
            assert is_same if was.end <= now else stays and row.end >= now - CLOSE
            continue
        assert row is None or row.start >= now - CLOSE


def compare_with_exact_model(seed):
    """Returns the repair, or None if the seed gives no scenario."""
    if (case := scenario(seed)) is None:
        return None
    plan, before, now = case
    price = 0.3 * (seed % 3 == 0)
    result = scc.replan(plan, before, now, time_limit=20, seed=seed, change_price=price)
    assert_sound(plan, before, now, result)
    limits, casts = harm_of(result)
    exact = best_repair(plan, before, now, price)
    if "nowhere to wait" in set(result.harms.harm):  # which the exact model does not allow
        assert (limits, casts - len(plan.cast)) <= exact[:2]
    elif exact.limits < math.inf or "fact" not in set(result.harms.harm):
        assert (limits, casts - len(plan.cast)) == exact[:2]
        assert result.objective + price * result.change == pytest.approx(exact.cost, abs=1e-3)
    return result


def survive_a_wild_past(seed):
    """Returns the repair, or None if the seed gives no scenario."""
    if (case := wild_scenario(seed)) is None:
        return None
    plan, before, now = case
    limit = {"max_evaluations": 300} if seed % 4 else {"time_limit": 0.5}
    result = scc.replan(plan, before, now, seed=seed, **limit)
    pushed = scc.push_later(plan, before, now)
    assert_sound(plan, before, now, result)
    assert_sound(plan, before, now, pushed)
    assert (harm_of(result), result.objective - CLOSE) <= (harm_of(pushed), pushed.objective)
    later = now + seed % 2 * 15
    again = scc.replan(plan, result.schedule, later, max_evaluations=50)
    assert_sound(plan, result.schedule, later, again)
    return result


if __name__ == "__main__":
    trial = {"exact": compare_with_exact_model, "wild": survive_a_wild_past}[sys.argv[1]]
    passed = failed = 0
    for seed in range(int(sys.argv[2]), int(sys.argv[3]) + 1):
        try:
            passed += trial(seed) is not None
        except Exception as error:
            failed += 1
            place = traceback.extract_tb(error.__traceback__)[-1]
            print(f"seed {seed}, {place.name}: {place.line}\n    {error!r}", flush=True)
    print(f"{passed} scenarios passed, and {failed} failed.")
    sys.exit(bool(failed))
