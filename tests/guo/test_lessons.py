import numpy as np
import pytest

import scc_kit as scc
from scc_kit.papers.guo import operators
from scc_kit.papers.guo.decoder import decode
from scc_kit.papers.guo.plans import generate
from scc_kit.views import guo as show
from scc_kit.views import sweep
from tests.views.drawn import texts

PLAN = generate(8, 3, 2, seed=1)  # with a short row and a small batch
BASE, FIRST, SECOND = np.random.default_rng(0).random((3, 8)).argsort()


def test_the_pictures_name_their_parts():
    assert "one order" in texts(show.smelter())
    schedule = decode(PLAN, BASE).schedule
    words = texts(show.event_points(schedule, (3, 2)))
    assert (words.count("n = 1"), words.count("n = 3"), words.count("idle")) == (5, 3, 2)
    with pytest.raises(ValueError, match="only 2 event points"):
        show.event_points(schedule, (2, 2))


def test_decoding_ends_with_the_decoders_makespan():
    widget = show.decoding_widget(PLAN, BASE)
    for values, _, text in sweep(widget):
        assert ("Step 3" in text, "makespan" in text) == (values["step"] > 3, values["step"] == 6)
    assert widget.frame(step=6)[1].endswith(f"The makespan is {decode(PLAN, BASE).makespan:g}.")


def test_the_bound_can_be_beaten():
    widget = show.bound_widget(generate(6, 3, 2, seed=2), 26, "(26)")
    assert all(str(values["orders"]) in text for values, _, text in sweep(widget))
    assert "gives 29, which does not beat" in widget.text
    assert "gives 25, which is below" in widget.frame(orders=["O2", "O4", "O3", "O1", "O5", "O6"])[1]


def test_the_mutant_is_as_far_from_its_base_as_the_pair_is_apart():
    apart = {"unrelated": (FIRST != SECOND).sum(), "one swap apart": 2, "equal": 0}
    for values, _, text in sweep(show.pointer_widget(PLAN, BASE, FIRST, SECOND)):
        assert f"at {apart[values['pair']]} of 8 places" in text
        assert f"first has O{FIRST[values['place']] + 1} at" in text


def test_the_swap_reports_the_new_makespan():
    for values, _, text in sweep(show.swap_widget(PLAN, BASE, 0, 4), 8):
        assert text.endswith(f"is {decode(PLAN, operators.swap(BASE, **values)).makespan:g}.")


def test_only_a_mixed_mask_needs_repair():
    frames = sweep(show.crossover_widget(PLAN, BASE, FIRST), 14)
    repaired = {values["mask_rate"] for values, _, text in frames if "The repair puts in" in text}
    assert repaired and not repaired & {0, 1}


def test_the_replay_marks_the_switch():
    widget = show.replay_widget(PLAN, scc.solve(PLAN, "hypde", generations=20), every=5)
    strategies = [text.split()[2] for _, _, text in sweep(widget)]
    assert strategies == ["(start):", "(pointer):", "(hybrid):", "(hybrid):", "(hybrid):"]
    assert "switch of strategy" in texts(widget.spec)


def in_row_order(smelter, individual):
    """A decoder of the reader's that forgets the setups, and casts everything at once."""
    release = dict(enumerate(smelter.electrolysis))
    return release, [(individual[:4], 0, 50, 60), (individual[4:], 1, 50, 99)]


def test_the_widgets_draw_the_readers_decoder_with_its_faults():
    widget = show.decoding_widget(PLAN, BASE.tolist(), start=6, decoder=in_row_order)
    assert widget.text.endswith("Caster 2 casts it from 50 to 99. The makespan is 99.")
    assert "violation" in str(widget.spec)
    assert show.swap_widget(PLAN, BASE, 0, 4, decoder=in_row_order).text.endswith("was 99 and is 99.")
    with pytest.raises(ValueError, match="cast each order once"):
        show.decoding_widget(PLAN, BASE, decoder=lambda smelter, individual: ({}, [([0], 0, 1, 2)]))


def test_the_widgets_call_the_readers_operators_on_lists():
    assert "at 0 of 8" in show.pointer_widget(PLAN, BASE, FIRST, SECOND, add=lambda base, _: base + []).text
    assert "Moved: nothing" in show.swap_widget(PLAN, BASE, 0, 4, swap=lambda same, *_: same + []).text
    assert "puts in" in show.crossover_widget(PLAN, BASE, FIRST).text
    assert "changes nothing" in show.crossover_widget(PLAN, BASE, FIRST, repair=lambda mixed, _: mixed).text


def test_the_replay_takes_the_readers_generations():
    widget = show.replay_widget(PLAN, [([BASE, BASE[::-1]], [40, 50]), ([BASE, BASE], [40, 40])])
    assert widget.frame(generation=0)[1] == "Generation 0: best 40, mean 45.0, diversity 0.50."
    assert widget.text.endswith("diversity 0.00.")
