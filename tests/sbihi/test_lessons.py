import json
import math

import numpy as np
import pandas as pd
import pytest

import scc_kit as scc
from scc_kit.course import grade
from scc_kit.papers.sbihi import operators
from scc_kit.papers.sbihi.encoding import Encoding
from scc_kit.papers.sbihi.plans import FOUR, TWO, figure_4_plan, generate
from scc_kit.papers.sbihi.search import paper_fitness, relative_fitness
from scc_kit.studies import Study, grid, reported
from scc_kit.views import sbihi as show
from scc_kit.views import sweep

ENCODING = Encoding(figure_4_plan())


def captions(widget):
    return {tuple(values.values()): text for values, _, text in sweep(widget)}


def test_decoding_names_each_gene():
    for (genes,), text in captions(show.decoding_widget(ENCODING, operators.FIGURE_4)).items():
        assert f"charge {ENCODING.genes[operators.FIGURE_4[genes - 1]]}." in text


def test_crossover_shows_both_children():
    other = ENCODING.random(np.random.default_rng(6))
    texts = captions(show.crossover_widget(ENCODING, operators.FIGURE_4, other))
    assert "Child 1 beats both parents" in texts[4,]
    assert texts[9,] == "Child 1 is a copy of parent A. Child 2 is a copy of parent B."


def test_mutations_show_what_repair_did():
    widget = show.mutation_widget(ENCODING, operators.FIGURE_4, i=7, j=2)
    assert "renumbered" in widget.text and "respaced" in widget.text
    assert "parent again" in widget.frame(kind="exchange", i=1, j=5)[1]
    assert any("needs no repair" in text for text in captions(widget).values())


def test_the_wheel_picks_by_share():
    widget = show.wheel_widget([1100, 1000])
    assert len(set(captions(widget).values())) > 2
    assert "makespan 1100" in widget.frame(spin=0.6, fitness=paper_fitness)[1]
    assert "makespan 1000" in widget.frame(spin=0.6, fitness=relative_fitness)[1]


def test_the_replay_marks_regenerations():
    plan = generate([[4, 3], [5]])
    result = scc.solve(plan, "rga", generations=10, population=8, max_count=3)
    texts = captions(show.replay_widget(plan, result))
    assert ["regenerated" in texts[g,] for g in range(11)] == result.history.regenerated.tolist()
    with pytest.raises(ValueError, match="rga"):
        show.replay_widget(plan, scc.solve(plan, "milp"))


def test_the_grid_widget_tells_the_three_cases_apart():
    texts = captions(show.grid_widget(generate([[3, 2], [2, 2]], load=0.8, seed=1), range(50, 111, 30), 110))
    assert "with or without" in texts[50,] and "allows no schedule" in texts[80,] and "costs 2" in texts[110,]


def test_the_widgets_draw_a_readers_own_functions():
    genes = operators.FIGURE_4

    def slow_decoder(genes):
        offsets = {"CV": 0, "RS": 100, "CC": 200, "end": 250}
        time = {(gene, name): 300 * at + offsets[name] for at, gene in enumerate(genes) for name in offsets}
        return dict.fromkeys(genes, "CV2"), time, []

    texts = captions(show.decoding_widget(ENCODING, genes, decode=slow_decoder))
    assert "It takes CV2 at 300, then RS3 at 400, then CC3 at 500." in texts[2,]
    with pytest.raises(ValueError, match="no timetable"):
        show.decoding_widget(ENCODING, genes, decode=lambda genes: ({}, None, genes))
    other = ENCODING.first()
    assert (
        "Child 1 is a copy of parent B"
        in show.crossover_widget(ENCODING, genes, other, 4, lambda a, b, cut: b).text
    )
    with pytest.raises(ValueError, match="lacks gene"):
        show.crossover_widget(ENCODING, genes, other, crossover=lambda a, b, cut: a[:cut])
    reverse = {"reverse": lambda genes, i, j: genes[::-1]}
    assert "has failed" in show.mutation_widget(ENCODING, genes, mutations=reverse, repair=tuple).text
    assert "3.00 times" in show.wheel_widget([1100, 1000], {"mine": lambda makespans: [3, 1]}).text


def test_the_replay_takes_a_readers_history():
    row = {"iteration": 1, "best": 400, "mean": 410, "diversity": 0.5, "regenerated": True}
    history = pd.DataFrame([row | {"chromosome": operators.FIGURE_4}])
    assert show.replay_widget(ENCODING.plan, history).text.startswith("Generation 1: best 400, mean 410")
    with pytest.raises(ValueError, match="chromosome"):
        show.replay_widget(ENCODING.plan, pd.DataFrame([row]))


def test_a_fair_study_on_an_easy_plan_passes_with_a_warning():
    settings = grid(method="rga", swaps=[0, 10, 20], max_evaluations=2000)
    easy, hard = (
        grade("05.2", Study("mine", {"it": generate(size)}, settings, range(6))) for size in (TWO, FOUR)
    )
    assert easy and "all tie" in easy.remark
    assert hard and "all tie" not in hard.remark


def test_solver_endings_stand_beside_the_papers():
    paper = reported("sbihi", "solver")
    runs = pd.DataFrame(
        [
            ("(5,5)×(5,5)", 20, "glpk", "optimal", 0.0),
            ("(5,5)×(5,5)", 20, "highs", "feasible", 0.025),
            ("(15,10,12)×(5,5,5)", 52, "glpk", "unknown", math.inf),
            ("(15,10,12)×(5,5,5)", 52, "highs", "infeasible", math.inf),
        ],
        columns=["plan", "charges", "solver", "status", "gap"],
    ).assign(binaries=1, constraints=1, solver_cpu_seconds=2.0)
    assert show.solver_table(runs, paper).iloc[:, 3:].to_numpy().tolist() == [
        ["optimal after 2.0 s", "gap 2.5% after 2.0 s", "solved in 28 s"],
        ["no schedule after 2.0 s", "infeasible after 2.0 s", "out of memory"],
    ]
    times, gaps = map(json.dumps, show.draw_reach(runs, paper).to_dict(validate=False)["vconcat"])
    assert "CPLEX (paper),optimal,27.67" in times
    assert "GLPK,unknown,2,100" in gaps and "HiGHS,feasible,2,2.5" in gaps and "HiGHS,infeasible" not in gaps
