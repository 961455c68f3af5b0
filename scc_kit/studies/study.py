"""A study is data: which plans, which settings, which seeds."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import product
from typing import Any, NamedTuple

from scc_kit.core.base_plan import BasePlan, counted
from scc_kit.core.errors import nearest

KEYS = ["plan", "setting", "seed"]
Setting = Mapping[str, Any]


class Task(NamedTuple):
    """One run of a study."""

    plan: str
    setting: str
    seed: int


def grid(**parameters: Any) -> dict[str, dict[str, Any]]:
    """Every combination of the parameters given as lists, labelled by them. The others stay as they are.

    >>> grid(method="rga", population=[10, 20])
    {'population=10': {'method': 'rga', 'population': 10}, 'population=20': {...}}
    """
    varied = {name: values for name, values in parameters.items() if isinstance(values, list | range)}
    choices = [dict(zip(varied, values, strict=True)) for values in product(*varied.values())]
    return {
        ", ".join(f"{name}={getattr(value, '__name__', value)}" for name, value in choice.items())
        or "default": parameters | choice
        for choice in choices
    }


@dataclass(frozen=True, repr=False)
class Study:
    """Runs every setting on every plan with every seed.

    Attributes:
        name: Also the name of its stored files.
        plans: By label, a plan, an example's name or a function that makes one. A list of names will do.
        settings: By label, the arguments of `scc_kit.solve`, `method` among them. `grid` makes these.
        seeds: Each gives one run of a setting on a plan.
        question: What the study asks, in a sentence.
        run: `run(plan, seed, **setting)` in place of `solve`. It returns a Result, a row or a list of rows.
        measure: `measure(plan, result)` gives more columns.
        keep: `keep(plan_label, setting_label, seed)` says which combinations to run.
        trace: How many points of each run's history to keep. See `traces`.
        full: The fields that differ at the paper's full scale, such as {"seeds": range(30)}.
    """

    name: str
    plans: Mapping[str, Any] | Sequence[str]
    settings: Mapping[str, Setting]
    seeds: Sequence[int] = (0,)
    question: str = ""
    run: Callable[..., Any] | None = None
    measure: Callable[..., Mapping[str, Any]] | None = None
    keep: Callable[[str, str, int], bool] | None = None
    trace: int = 0
    full: Mapping[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if not re.fullmatch(r"\w[\w -]*", self.name):
            raise ValueError(f"A study's name takes letters, digits and hyphens, unlike {self.name!r}.")
        if not isinstance(self.settings, Mapping) or not all(
            isinstance(own, Mapping) for own in self.settings.values()
        ):
            raise TypeError("settings maps labels to arguments, as in {'RGA': {'method': 'rga'}}.")
        if not all(isinstance(label, str) for label in [*self.plans, *self.settings]) or isinstance(
            self.plans, str
        ):
            raise TypeError("Plans and settings need text labels, as in {'small': plan}.")
        if not isinstance(self.seeds, Iterable) or len(set(self.seeds)) < len(self.seeds):
            raise ValueError(f"seeds must list different seeds, as range(5) does, not {self.seeds!r}.")
        for label, setting in self.settings.items():
            if taken := [key for key in KEYS if key in setting]:
                raise ValueError(f"Setting '{label}' cannot set '{taken[0]}': the study does.")
        if not self.tasks():
            raise ValueError(
                f"Study '{self.name}' has nothing to run: it needs a plan, a setting and a seed."
            )

    def tasks(self) -> list[Task]:
        """The runs, as (plan, setting, seed)."""
        combinations = product(self.plans, self.settings, map(int, self.seeds))
        return [Task(*task) for task in combinations if self.keep is None or self.keep(*task)]

    def source(self, label: str) -> Any:
        return self.plans[label] if isinstance(self.plans, Mapping) else label

    def plan(self, label: str) -> BasePlan:
        """The plan with this label."""
        from scc_kit.files import load

        source = self.source(_picked(self.plans, [label], "plan")[0])
        return source if isinstance(source, BasePlan) else source() if callable(source) else load(source)

    def reduced(
        self,
        plans: int | Sequence[str] | None = None,
        settings: int | Sequence[str] | None = None,
        seeds: int | Sequence[int] | None = None,
        **parameters: Any,
    ) -> "Study":
        """A smaller study. A number keeps the first so many.

        Args:
            plans: A number, or labels.
            settings: A number, or labels.
            seeds: A number, or the seeds themselves.
            **parameters: Changes to every setting.
        """
        return replace(
            self,
            plans={label: self.source(label) for label in _picked(self.plans, plans, "plan")},
            settings={
                label: {**self.settings[label], **parameters}
                for label in _picked(self.settings, settings, "setting")
            },
            seeds=list(self.seeds)[:seeds] if seeds is None or isinstance(seeds, int) else seeds,
        )

    def at_full_scale(self) -> "Study":
        """The study with the fields of `full`."""
        return replace(self, **self.full, full={})

    def __repr__(self) -> str:
        sizes = {"plan": self.plans, "setting": self.settings, "seed": self.seeds}
        shape = " x ".join(counted(len(members), noun) for noun, members in sizes.items())
        return f"Study {self.name}: {shape}, {counted(len(self.tasks()), 'run')}. {self.question}".strip()


def _picked(labels: Iterable[str], wanted: int | Sequence[str] | None, noun: str) -> list[str]:
    labels = list(labels)
    if wanted is None or isinstance(wanted, int):
        return labels[:wanted]
    picked = [wanted] if isinstance(wanted, str) else list(wanted)
    for label in picked:
        if label not in labels:
            hint = nearest(str(label), labels)
            raise ValueError(f"The study has no {noun} '{label}'.{hint} It has: {'; '.join(labels)}.")
    return picked
