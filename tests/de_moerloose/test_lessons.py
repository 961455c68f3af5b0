"""The widgets and charts of lessons 12 to 14."""

import re

import numpy as np
import pytest

import scc_kit as scc
from scc_kit.papers.de_moerloose.encoding import Decoder
from scc_kit.papers.de_moerloose.example import figure3_plan, figure3_schedule
from scc_kit.papers.de_moerloose.operators import round_robin
from scc_kit.papers.de_moerloose.plans import generate
from scc_kit.views import de_moerloose as show
from scc_kit.views import palette, sweep
from tests.views.drawn import boxes, items, texts

PLAN = generate(1, casts=2, charges=6)
FIGURE_3 = ["H1", "H3", "H2", "H4"], Decoder(figure3_plan()).machines_of(figure3_schedule())


def test_the_lists_widget_gives_the_objective_of_the_lists_on_show():
    widget, decoder = show.lists_widget(figure3_plan(), *FIGURE_3), Decoder(figure3_plan())
    frames = sweep(widget, 12)
    assert len({text for _, _, text in frames}) > 3
    for charges in widget.controls["charge_list"].samples():
        text = widget.frame(charge_list=charges)[1]
        assert text.endswith(f"objective {decoder.objective(charges, FIGURE_3[1]):g}.")
    before = texts(widget.spec).count("LF1")
    widget.set(machine_change="H2 step 5: LF2 to LF1")
    assert texts(widget.spec).count("LF1") == before + 1


def test_the_starts_widget_draws_the_chosen_start():
    for values, spec, _ in sweep(show.starts_widget(PLAN), 6):
        assert f"The {values['show']} start, repaired" in str(spec)


def test_the_operators_widget_dovetails_two_casts_as_in_figure_8():
    widget = show.operators_widget(generate(1, casts=2, charges=8))
    for values, _, text in sweep(widget):
        assert text.startswith(f"Presses: {values['presses']}.")
    assert "1 2 5 3 6 4 7 8" in " ".join(texts(widget.spec, "mark"))
    assert "1 2 5 3 6 4 7 8" not in " ".join(texts(widget.frame(presses=1)[0], "mark"))


def test_the_decoder_widget_shows_every_attempt():
    machines, charges = (
        Decoder(PLAN).random_machines(np.random.default_rng(2)),
        round_robin(Decoder(PLAN).casters),
    )
    widget = show.decoder_widget(PLAN, charges, machines, [0, 20], first="H5")
    tried = {margin: Decoder(PLAN, margin).attempts(charges, machines) for margin in (0, 20)}
    for values, _, text in sweep(widget):
        own = tried[values["margin"]].query("charge == @values['charge']")
        assert f"took {len(own)} attempts, of which {(own.outcome != 'fits').sum()} sent" in text
    too_late = tried[0].query("charge == 'H5' and outcome == 'too late'")
    assert len(boxes(widget.spec, palette.VIOLATION)) == len(too_late) > 0


def test_the_repair_widget_mends_casts_and_trades_makespan_for_waiting():
    widget = show.repair_widget(generate(2, casts=3, charges=8))
    assert all("continuity" in text for _, _, text in sweep(widget, 6))
    cheap, dear = (float(widget.frame(waiting_weight=weight)[1].split()[-1][:-1]) for weight in (0.01, 10))
    assert dear < cheap


def test_the_diagram_names_every_machine_and_wagon():
    assert {*PLAN.machine, "oxygen", "wagon L1", "wagon L4"} <= set(texts(show.plant_diagram(PLAN)))
    with pytest.raises(ValueError, match="needs lines"):
        show.plant_diagram(scc.load("dedicated-small"))


def test_the_match_has_two_points_for_each_plan_and_panel():
    assert len(items(show.generator_match({1: generate(1), 2: generate(2)}), "symbol")) == 2 * 2 * 9


def test_successes_are_counted_by_operator():
    result = scc.solve(PLAN, "two-stage", iterations=10)
    improved = result.details["moves"].improved
    expected = [f"{improved['cast']} of 10 moves", f"{improved['machine']} of 50 moves"]
    assert texts(show.operator_successes({"run": result}), "mark") == expected


def test_the_widgets_draw_the_readers_own_functions():
    def one_attempt(plan, charges, machines, margin, log):
        log.append((charges[-1], 1, machines[charges[-1], 1], 0, 5, "too late"))
        return figure3_schedule().query("charge in @charges")

    named = Decoder(figure3_plan()).named(FIGURE_3[1])
    widget = show.decoder_widget(figure3_plan(), FIGURE_3[0], named, [0], decode=one_attempt)
    assert "took 1 attempt, of which 1 sent" in widget.text
    before, after = re.findall(
        r"from (\S+) to (\S+),", show.repair_widget(PLAN, lambda plan, same: same).text
    )[0]
    assert before == after
    backwards = {"backwards": lambda casters, rng: round_robin(casters)[::-1]}
    assert "6 5 4 3 2 1" in " ".join(texts(show.starts_widget(PLAN, backwards).spec, "mark"))
    widget = show.operators_widget(PLAN, 1, lambda charges, cast_of, cast: charges[::-1])
    assert "6 5 4 3 2 1" in " ".join(texts(widget.spec, "mark"))
