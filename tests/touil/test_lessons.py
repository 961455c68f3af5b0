import math

import numpy as np
import pandas as pd
import pytest

import scc_kit as scc
from scc_kit.papers.touil.encoding import cast_order, planned_chromosome
from scc_kit.papers.touil.plans import generate
from scc_kit.papers.touil.variation import shuffled
from scc_kit.replications.touil.studies import budget, main_effects
from scc_kit.views import sweep
from scc_kit.views import touil as show

PLAN = generate(8, 4, charges=(1, 2))
PLANNED = planned_chromosome(PLAN)


def captions(widget):
    return [(values, text) for values, _, text in sweep(widget)]


def test_reordering_reports_the_setups():
    widget = show.reorder_widget(plan := scc.load("order-small"))
    for values, text in captions(widget):
        a, b, c = values["CC2"]
        assert f"sets up for {plan.setup_time(a, b):g} + {plan.setup_time(b, c):g}" in text.split("CC2")[1]
    assert "ends at 370" in widget.frame(CC1=["K3", "K1", "K2"], CC2=["K6", "K5", "K4"])[1]


def test_a_block_is_followed_through_shuffles():
    for values, text in captions(show.chromosome_widget(PLAN)):
        assert sorted(text.split("runs as ")[1].split(", and")[0].split(", ")) == sorted(values["block"])


def test_neh_places_every_block_once():
    blocks = [tuple(text.split(" has ")[0].split()[1:]) for _, text in captions(show.neh_widget(PLAN))]
    assert sorted(blocks) == sorted(block for queue in PLANNED for block in queue)


def test_the_crossover_follows_its_cuts():
    for values, text in captions(
        show.crossover_widget(PLAN, PLANNED, shuffled(PLANNED, np.random.default_rng(0)))
    ):
        assert f"keeps {abs(values['left'] - values['right'])} of" in text
        assert ("local swap" in text) == values["swap"]


def test_a_mutation_trades_at_most_three_setups():
    for values, text in captions(show.mutation_widget(PLAN, PLANNED)):
        assert text.count("→") in ((0,) if values["i"] == values["j"] else (2, 4, 6))


def test_only_a_full_tabu_list_is_overruled():
    widget = show.tabu_widget()
    assert all("1 draw." in text for values, text in captions(widget) if values["length"] == 0)
    assert "last one stands" in widget.frame(step=15, length=6)[1]


def test_the_acceptance_is_the_metropolis_rule():
    for values, text in captions(show.acceptance_widget(1000, 1, 0.9)):
        assert f"{math.exp(-values['worsening'] / (1000 * 0.9 ** values['epochs'])):.1%}" in text


def test_the_replay_marks_restarts():
    result = scc.solve(PLAN, **budget(150, population=8, patience=1))
    marked = ["restarted" in text for _, text in captions(show.replay_widget(result))]
    assert any(marked) and marked == result.history.restarted.tolist()
    with pytest.raises(ValueError, match="sa-ga-tl"):
        show.replay_widget(scc.solve(PLAN, "sa-tl"))


def test_main_effects_recover_a_known_sum():
    rows = [(a, b, seed, 100 * seed + 6 * a) for a in (0, 1) for b in (5, 7) for seed in (0, 1)]
    runs = pd.DataFrame(rows, columns=["a", "b", "seed", "objective"]).assign(plan="p")
    effects = main_effects(runs, ["a", "b"])
    assert effects.effect.tolist() == [-3, -3, 3, 3, 0, 0, 0, 0]
    assert "0,2,-3,-3,-3" in str(show.effects_chart(effects, "level", "effect", "title", "minutes").to_dict())


def test_the_widgets_draw_the_readers_own_functions():
    def text(widget, **values):
        return widget.frame(**values)[1]

    def appending(planned):
        yield from ((planned[0][:n], ()) for n in (1, 2, 3))

    other = tuple(queue[::-1] for queue in PLANNED)
    assert "keeps 0 of" in text(
        show.crossover_widget(PLAN, PLANNED, other, lambda a, b, *_: b), left=0, right=1
    )
    assert "moves the 0" in text(
        show.crossover_widget(PLAN, PLANNED, other, local_swap=lambda queue, _: queue)
    )
    assert "stays where" in text(show.mutation_widget(PLAN, PLANNED, lambda queue, i, j: queue))
    assert "place 3 of 3" in text(show.neh_widget(PLAN, 3, appending))
    assert "1 draw." in text(show.tabu_widget(lambda make, tabu: make()), step=15, length=6)
    assert "25.0%" in text(show.acceptance_widget(1000, 1, acceptance=lambda *_: 0.25))
    sizes = [sum(len(PLAN.cast[cast].charges) for cast in cast_order([queue])) for queue in PLANNED]
    second_first = show.chromosome_widget(PLAN, lambda _: [1] * sizes[1] + [0] * sizes[0])
    assert "from 96" in text(show.chromosome_widget(PLAN)) and "from 96" not in text(second_first)


def test_a_widget_names_the_fault_of_a_readers_function():
    with pytest.raises(ValueError, match="insert one block"):
        show.neh_widget(PLAN, neh=lambda planned: [planned])
    with pytest.raises(ValueError, match="must give up"):
        show.tabu_widget(lambda make, tabu: next(c for c in iter(make, None) if c not in tabu)).frame(
            step=9, length=6
        )
