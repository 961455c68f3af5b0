"""The things that a steel plan is made of."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Machine:
    name: str
    stage: str
    available: float
    line: str | None
    blocking: bool
    downtime: tuple[tuple[float, float], ...]  # sorted, with overlapping windows merged


@dataclass(frozen=True)
class Option:
    """What a step takes on one particular machine."""

    time: float
    min_time: float
    max_time: float
    resource: str | None


@dataclass(frozen=True)
class Step:
    number: int
    options: dict[str, Option]  # by machine
    same_machine: bool
    transfer: bool


@dataclass(frozen=True)
class Charge:
    name: str
    cast: str | None
    route: str
    steps: tuple[Step, ...]
    due: float | None
    deadline: float | None
    max_sojourn: float | None
    first_stage_end: int  # index in `steps` of the step whose end starts the sojourn
    release: float = 0.0  # the earliest start of the first step


@dataclass(frozen=True)
class Cast:
    name: str
    caster: str | None  # as the plan gives it
    casters: tuple[str, ...]  # every machine that may cast it
    setup: float
    charges: tuple[str, ...]
