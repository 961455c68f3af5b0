"""Keeps the paths and names of earlier releases working, for programs and for saved copies of the lessons."""

import sys
from collections.abc import Callable, Sequence
from functools import partial, wraps
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from types import ModuleType
from typing import Any, TypeVar, cast

F = TypeVar("F", bound=Callable[..., Any])

# A module, or a name in a module of today, and where it is.
MOVED = {
    "core.bottlenecks": "core.bounds.bottlenecks",
    "core.bounds_aluminium": "core.bounds.aluminium",
    "core.bounds_downtime": "core.bounds.downtime",
    "core.bounds_due": "core.bounds.due",
    "core.check_aluminium": "core.check.aluminium",
    "core.check_steel": "core.check.steel",
    "core.heads_tails": "core.bounds.heads_tails",
    "course.rush": "timing.rush",
    "course.workbench": "papers.sbihi.workbench",
    "milp.event_point_compact": "milp.event_point.compact",
    "milp.event_point_counts": "milp.event_point.counts",
    "milp.event_point_model": "milp.event_point.model",
    "milp.glpk": "milp.solvers.glpk",
    "milp.highs": "milp.solvers.highs",
    "milp.matrix": "milp.solvers.matrix",
    "milp.other_solvers": "milp.solvers.others",
    "milp.precedence_casts": "milp.precedence.casts",
    "milp.precedence_draft": "milp.precedence.draft",
    "milp.precedence_layout": "milp.precedence.layout",
    "milp.precedence_routes": "milp.precedence.routes",
    "milp.precedence_sharing": "milp.precedence.sharing",
    "milp.precedence_windows": "milp.precedence.windows",
    "papers.de_moerloose.studies": "replications.de_moerloose.studies",
    "papers.guo.studies": "replications.guo.studies",
    "papers.kumar.evolution": "search.evolution",
    "papers.kumar.operators": "search.operators",
    "papers.kumar.studies": "replications.kumar.studies",
    "papers.kumar.weights": "replications.kumar.weights",
    "papers.sbihi.studies": "replications.sbihi.studies",
    "papers.touil.studies": "replications.touil.studies",
    "search.annealing": "best.annealing",
    "search.batching": "timing.batching",
    "search.best": "best.search",
    "search.best_aluminium": "best.aluminium",
    "search.construct": "search.start",
    "search.cooling": "best.cooling",
    "search.exact": "methods.exact",
    "search.free_time": "timing.backward.free_time",
    "search.genes": "timing.backward.genes",
    "search.moves": "best.moves",
    "search.placement": "timing.backward.placement",
    "search.polish": "best.polish",
    "search.rescue": "best.rescue",
    "search.setups": "best.setups",
    "search.studies": "course.contest",
    "best.polish:Draft": "best.polish:Sequencing",
    "cli.course:assign": "cli.teaching:assign",
    "cli.course:mark": "cli.teaching:mark",
    "core.bounds.bottlenecks:Job": "core.bounds.bottlenecks:Workload",
    "milp.event_point:START_MOVES": "methods.exact:START_MOVES",
    "milp.event_point:prove": "methods.exact:prove",
    "milp.precedence.layout:Hold": "milp.precedence.layout:Occupation",
    "papers.kumar.decoder:Decoded": "papers.kumar.decoder:StagePlacement",
    "papers.kumar.decoder:Layout": "papers.kumar.decoder:StageIndex",
    "papers.touil.annealing:Member": "papers.touil.annealing:Scored",
    "papers.touil.neh:Trial": "papers.touil.neh:Position",
    "replications.touil.studies:both_evaluations": "replications.touil.measures:both_evaluations",
    "papers.touil.population:Breeder": "papers.touil.population:QueueBreeder",
    "timing.backward.placement:order_by_start": "timing.arrays:order_by_start",
    "timing.batching:sort_by": "timing.arrays:sort_by",
    "timing.backward.genes:Genes": "timing.backward.genes:Genome",
    "views.gantt_content:Row": "views.gantt_content:GanttRow",
    "views.gantt_content:Span": "views.gantt_content:Band",
}


def _moved_name(module: str, name: str) -> object:
    if (home := MOVED.get(f"{module}:{name}")) is None:
        raise AttributeError(f"module 'scc_kit.{module}' has no attribute '{name}'")
    path, new_name = home.split(":")
    return getattr(import_module(f"scc_kit.{path}"), new_name)


class _WithMovedNames(SourceFileLoader):
    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__getattr__"] = partial(_moved_name, module.__name__.removeprefix("scc_kit."))
        super().exec_module(module)


class _Forwarder(MetaPathFinder, Loader):
    def find_spec(self, name: str, path: Sequence[str] | None, target: object = None) -> ModuleSpec | None:
        package, _, module = name.partition(".")
        if package != "scc_kit":
            return None
        if module in MOVED:
            return ModuleSpec(name, self)
        spec = PathFinder.find_spec(name, path)
        if spec and spec.origin and any(old.startswith(f"{module}:") for old in MOVED):
            spec.loader = _WithMovedNames(name, spec.origin)
        return spec

    def exec_module(self, module: ModuleType) -> None:
        home = MOVED[module.__name__.removeprefix("scc_kit.")]
        sys.modules[module.__name__] = import_module(f"scc_kit.{home}")


def forward_old_paths() -> None:
    sys.meta_path.insert(0, _Forwarder())


def renamed(**old_names: str) -> Callable[[F], F]:
    """Lets a function take parameters by their old names too: `@renamed(population_size="population")`."""

    def decorate(function: F) -> F:
        @wraps(function)
        def call(*arguments: object, **keywords: object) -> object:
            for old in old_names.keys() & keywords.keys():
                if old_names[old] in keywords:
                    raise TypeError(f"'{old}' is another name for '{old_names[old]}'. Give only one of them.")
                keywords[old_names[old]] = keywords.pop(old)
            return function(*arguments, **keywords)

        vars(call)["old_names"] = old_names
        return cast(F, call)

    return decorate
