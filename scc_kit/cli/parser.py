"""The commands and their options."""

import argparse
import sys
from collections.abc import Callable, Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any

from scc_kit.core.paths import METHOD_HOMES

_METHODS = f"{', '.join(METHOD_HOMES)}; the first is the default"
_JUPYTER_FLAGS = ("--no-browser", "--allow-root", "--debug", "-y")
_EXIT_CODES = "Exit codes: 0 a valid schedule; 1 none found, or violations; 2 unusable input."
_PLAN = "a workbook, a folder of CSV files, a Hong instance's _pt.csv, or a built-in example's name"


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: Any, **__: Any) -> None:
        from importlib.metadata import version

        print(f"scc-kit {version('scc-kit')}")
        parser.exit()


def _pair(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not (name.strip() and equals):
        raise argparse.ArgumentTypeError(f"'{text}' is not of the form NAME=VALUE")
    return name.strip().replace("-", "_"), value.strip()


def parse(arguments: Sequence[str] | None) -> argparse.Namespace:
    about = "A course and toolkit for scheduling steelmaking and continuous casting."
    parser = argparse.ArgumentParser(prog="scc-kit", description=about, epilog=_EXIT_CODES)
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)

    def command(run: str, purpose: str) -> Any:
        name = run.split(".")[1]
        own = commands.add_parser(name, help=purpose, description=purpose, allow_abbrev=False)
        own.set_defaults(run=run)
        return own.add_argument

    pairs: dict[str, Any] = {"type": _pair, "action": "append", "default": [], "metavar": "NAME=VALUE"}
    flag: dict[str, Any] = {"action": "store_true"}

    add = lab = command("course.lab", "open the course; unknown options go to JupyterLab")
    add("folder", nargs="?", type=Path, help="copy the course here first, never over a file that is there")

    add = solve = command("plans.solve", "schedule a plan")
    add("plan", help=_PLAN)
    add("--method", default="best", metavar="M", help=_METHODS)
    add("--parameter", **pairs, help="one of the method's own parameters, such as generations=50")

    add = replan = command("plans.replan", "schedule the rest of a shift anew, and leave the past as it was")
    add("plan", help="how things stand now: " + _PLAN)
    add("schedule", type=Path, help="what was being run: a .csv or .xlsx file")
    add("--now", required=True, metavar="T", help="an offset or, if the plan has start, a time such as 10:40")
    add("--change-price", type=float, default=0.0, metavar="P", help="of moving a step by one unit of time")
    add("--out-plan", type=Path, metavar="FILE", help="write the plan that the schedule is valid for (.xlsx)")

    for add in (solve, replan):
        add("--seed", type=int, default=0, metavar="N", help="for the random numbers (default 0)")
        add("--time-limit", type=float, metavar="S", help="in seconds")
        add("--out", type=Path, metavar="FILE", help="write the schedule to a .csv or .xlsx file")

    add = check = command("plans.check", "list every rule that a schedule breaks")
    add("plan", help=_PLAN)
    add("schedule", type=Path, help="a .csv or .xlsx file")

    for add in (solve, replan, check):
        add("--gantt", type=Path, metavar="FILE", help="draw the schedule in a .html, .png or .svg file")
        add("--set", **pairs, help="change a setting of the plan, such as waiting_weight=0.1")
        add("--encoding", help="of CSV files that are not Unicode, such as cp1250")
        add("--json", **flag, help="print one JSON object")

    add = command("plans.template", "write a small working workbook, with each column explained")
    add("file", type=Path, help="a new .xlsx file")
    add("--kind", choices=["steel", "aluminium"], default="steel", help="of plant (default steel)")
    add("--plan", help="fill it with this plan instead: " + _PLAN)

    command("plans.examples", "list the built-in plans")

    add = command("course.reproduce", "run stored studies again, and rewrite data/results")
    add("study", nargs="?", help="a study or a chapter (default: all)")
    add("--jobs", type=int, metavar="N", help="worker processes (default: one for each core)")
    add("--full", **flag, help="at the paper's scale, where the stored study is smaller")

    add = copy = command("course.copy", "copy the course to a folder, without opening it")
    add("folder", type=Path)
    for add in (lab, copy):
        add("--no-solutions", **flag, help="leave the worked solutions out of the copy")

    _add_teaching(command)

    options, unknown = parser.parse_known_args(arguments)
    if unknown and options.run != "course.lab":
        parser.error(f"unrecognized arguments: {' '.join(unknown)}")
    if unknown:
        _separate_jupyter_options(options, unknown, arguments)
    options.jupyter = unknown
    return options


def _add_teaching(command: Callable[[str, str], Callable[..., object]]) -> None:
    add = assign = command("teaching.assign", "write a personal plan for each student who has none yet")
    add("students", nargs="*", metavar="STUDENT", help="a name or an id")
    add("--out", type=Path, default=Path("plans"), metavar="FOLDER", help="for the workbooks (default plans)")

    add = mark = command("teaching.mark", "mark submitted schedules or notebooks, and write a table of them")
    add("folder", type=Path, metavar="FOLDER|FILE.zip", help="the submissions, as the platform names them")
    add("--out", type=Path, default=Path("marks.csv"), metavar="FILE", help=".csv or .xlsx (marks.csv)")
    add("--plan", help="one plan for everyone (default: each student's personal plan)")
    add("--solve", type=float, metavar="S", help="also run the kit's search for S seconds on each plan")
    add("--lesson", metavar="NN", help="mark notebooks of 04 or A1, say. This RUNS them, and is no sandbox")
    add("--time-limit", type=float, metavar="S", help="for each cell and each check (default 60)")
    add("--memory", type=float, metavar="MB", help="for each notebook (default 2000)")
    add("--jobs", type=int, metavar="N", help="notebooks at a time (default: one for each core)")

    add = export = command("teaching.export", "write lessons as the source notebooks of an nbgrader course")
    add("folder", type=Path, help="the nbgrader course; no file in it is overwritten")
    add("--lesson", action="append", metavar="NN", help="such as 04 or A1; can be repeated (default: all)")

    for add in (assign, mark):
        add("--roster", type=Path, metavar="FILE", help="a student on each line, or a platform's export")
    for add in (assign, mark, export):
        add("--course", default="", metavar="TEXT", help="any text; another text gives other plans")
    for add in (mark, export):
        add("--cases", metavar="TEXT", help="a secret that draws the checks' cases (default: the course)")


def _separate_jupyter_options(options: Any, unknown: list[str], arguments: Sequence[str] | None) -> None:
    """In `lab --port 8899`, argparse takes the port for the folder. It goes back to its option."""
    given = list(sys.argv[1:] if arguments is None else arguments)
    for before, word in pairwise(given):
        takes_value = before in unknown and "=" not in before and before not in _JUPYTER_FLAGS
        if takes_value and before.startswith("-") and Path(word) == options.folder:
            unknown.insert(unknown.index(before) + 1, word)
            options.folder = None
