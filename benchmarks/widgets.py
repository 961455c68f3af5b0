"""How long a widget takes to answer: the kernel's CPU time plus Chromium's, for each kind of chart."""

import json
import shutil
import statistics
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
from playwright.sync_api import Page, sync_playwright

import scc_kit as scc
from scc_kit import views

TARGET_MS = 200
MOVES = range(1, 10)


def gantt_widget(name: str) -> views.Explorer:
    plan = scc.load(name)
    schedule, charges = scc.solve(plan, max_evaluations=200).schedule, list(plan.charge)
    assert scc.check(plan, schedule).ok, "an empty chart would be quick to draw"
    return views.explore(lambda n: scc.gantt(plan, schedule, highlight=charges[n]), n=range(10))


def crossover_widget() -> views.Explorer:
    def draw(n: int) -> object:
        origins = ["A"] * n + ["B"] * (20 - n)
        return views.chromosomes([views.Genes(name, range(20), origins=origins, cuts=[n]) for name in "ABCD"])

    return views.explore(draw, n=range(10))


def replay_widget() -> views.Explorer:
    mean = np.random.default_rng(0).normal(3000, 50, 2000)
    history = pd.DataFrame({"iteration": range(2000), "mean": mean, "best": np.minimum.accumulate(mean)})
    return views.explore(lambda n: views.replay(history.assign(diversity=mean / 4000), 200 * n), n=range(10))


def measure(widget: views.Explorer, page: Page) -> tuple[float, float]:
    """The median CPU milliseconds of a move, in the kernel and on the page's main thread."""
    tools = page.context.new_cdp_session(page)
    tools.send("Performance.enable", {"timeDomain": "threadTicks"})

    def page_seconds() -> float:
        return next(
            m["value"] for m in tools.send("Performance.getMetrics")["metrics"] if m["name"] == "ThreadTime"
        )

    widget.children[1].lookout.draws_charts = True  # as JupyterLab would report
    kernel, browser = [], []
    for n in MOVES:
        started = time.process_time()
        widget.set(n=n)
        message = json.dumps(widget.spec)
        kernel.append(time.process_time() - started)
        started = page_seconds()
        page.evaluate(
            "async text => { await vegaEmbed('#chart', JSON.parse(text), {renderer: 'canvas'}) }", message
        )
        browser.append(page_seconds() - started)
    return 1000 * statistics.median(kernel), 1000 * statistics.median(browser)


def main() -> None:
    widgets = {f"Gantt, {name}": gantt_widget(name) for name in ("sbihi-50", "order-large", "blocking-large")}
    widgets |= {
        "4 chromosomes of 20 genes": crossover_widget(),
        "replay of 2,000 iterations": replay_widget(),
    }
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        page.goto(
            views.save_chart(views.chromosomes(views.Genes("", "a")), Path(folder, "page.html")).as_uri()
        )
        for name, widget in widgets.items():
            kernel, browser = measure(widget, page)
            parts = f"kernel {kernel:3.0f} + browser {browser:3.0f}"
            verdict = "met" if kernel + browser <= TARGET_MS else "missed"
            print(f"{name:28} {parts} = {kernel + browser:3.0f} ms (target {TARGET_MS}: {verdict})")


if __name__ == "__main__":
    main()
