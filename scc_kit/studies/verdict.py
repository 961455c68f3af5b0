"""A paper's claims, our evidence, and the verdicts that the rules in docs/studies.md draw from it."""

from collections.abc import Iterable, Mapping
from dataclasses import KW_ONLY, dataclass
from html import escape
from textwrap import indent

import numpy as np
import pandas as pd

from scc_kit.studies.effect import Effect, figure

HOLDS, IN_PART, FAILS, UNTESTED = "holds", "holds in part", "does not hold", "cannot be tested"
INCONCLUSIVE, DEPENDS = "inconclusive", "depends on the reading"
COLUMNS = ["claim", "evidence", "verdict"]
FEWEST = 12  # plans for a claim about plans in general, or seeds for a claim about one plan


@dataclass(frozen=True)
class Claim:
    """What a paper says, and what we measured. The verdict follows from them, and cannot be set.

    Attributes:
        text: The claim, in our words.
        effect: Our measurement, positive where it favours the claim. Where we had to choose a reading,
            a dict with an effect for each. None if the claim cannot be tested.
        paper: The paper's own figure for the effect, in the same unit, if it gives one.
        room: The largest effect that the plans leave room for, or a dict of one for each reading.
        between: For a claim of "no difference" or "within": the range that the effect should lie in.
        every: The claim is about every plan, so a clear counter-example refutes it.
        note: A sentence to add to the evidence.
    """

    text: str
    effect: Effect | Mapping[str, Effect] | None
    _: KW_ONLY
    paper: float | None = None
    room: float | Mapping[str, float] | None = None
    between: tuple[float, float] | None = None
    every: bool = False
    note: str = ""

    def __post_init__(self) -> None:
        if not all(isinstance(effect, Effect) for effect in self.readings.values()):
            raise TypeError("A claim needs an Effect, from `saving` or `Effect.of`: a sign is no evidence.")
        if len({effect.unit for effect in self.readings.values()}) > 1:
            raise ValueError("The readings of one claim must share a unit.")
        if self.paper is not None and self.between is None and not self.paper > 0:
            raise ValueError("Turn the effect so that the paper's figure is positive, or give `between`.")

    @property
    def readings(self) -> dict[str, Effect]:
        if isinstance(self.effect, Mapping):
            return dict(self.effect)
        return {} if self.effect is None else {"": self.effect}

    @property
    def verdict(self) -> str:
        found = {self.verdict_under(reading) for reading in self.readings}
        return DEPENDS if len(found) > 1 else found.pop() if found else UNTESTED

    def verdict_under(self, reading: str) -> str:
        """The verdict if `reading` were the only one."""
        effect, room = self.readings[reading], self._room(reading)
        if self.every and effect.counter_examples:
            return FAILS
        if effect.over and len(effect.by_plan) < FEWEST:
            return INCONCLUSIVE
        if self.between:
            least, most = self.between
            if effect.high < least or effect.low > most:
                return FAILS
            return HOLDS if least <= effect.low and effect.high <= most else INCONCLUSIVE
        smaller = self.paper is not None and effect.high < self.paper
        if smaller and room is not None and self.paper is not None and room < self.paper:
            return UNTESTED
        if effect.low > 0:
            return IN_PART if smaller or (self.every and effect.wins < len(effect.by_plan)) else HOLDS
        return FAILS if smaller or effect.high < 0 else INCONCLUSIVE

    def _room(self, reading: str) -> float | None:
        return self.room[reading] if isinstance(self.room, Mapping) else self.room

    @property
    def evidence(self) -> str:
        lines, unit = [], ""
        for reading, effect in self.readings.items():
            line, unit, room = repr(effect), f" {effect.unit}".rstrip(), self._room(reading)
            line += "" if room is None else f"; room for {figure(room)}{unit}"
            line += f"; clear counter-examples: {effect.counter_examples}" * self.every
            lines.append(f"{reading}: {line} ({self.verdict_under(reading)})." if reading else f"{line}.")
        lines += [f"Paper: {figure(self.paper)}{unit}."] if self.paper is not None else []
        if self.between:
            ends = zip(("at least", "at most"), self.between, strict=True)
            limits = " and ".join(f"{word} {figure(end)}" for word, end in ends if np.isfinite(end))
            lines.append(f"Counts as met: {limits}{unit}.")
        return ("\n" if len(self.readings) > 1 else " ").join([*lines, self.note]).strip()


class Verdicts(list[tuple[str, str, str]]):
    """Rows of claim, evidence and verdict. Unlike a DataFrame, it shows long sentences in full."""

    def to_frame(self) -> pd.DataFrame:
        """The same rows as a DataFrame."""
        return pd.DataFrame(self, columns=COLUMNS)

    def __repr__(self) -> str:
        return "\n".join(
            f"{verdict.upper()}: {claim}\n{indent(evidence, '    ')}" for claim, evidence, verdict in self
        )

    def _repr_html_(self) -> str:
        def line(tag: str, cells: Iterable[str]) -> str:
            style = "text-align: left; vertical-align: top; white-space: pre-line"
            return "<tr>" + "".join(f'<{tag} style="{style}">{cell}</{tag}>' for cell in cells) + "</tr>"

        body = "".join(
            line("td", [escape(claim), escape(evidence), f"<b>{verdict}</b>"])
            for claim, evidence, verdict in self
        )
        return f"<table><thead>{line('th', COLUMNS)}</thead><tbody>{body}</tbody></table>"


def verdicts(claims: Iterable[Claim | tuple[str, object, object]]) -> Verdicts:
    """A table of claims, each with its evidence and verdict.

    Args:
        claims: `Claim`s. A tuple (claim, evidence, finding) records a judgement of your own, to which no
            rule of evidence is applied: the finding is a verdict, True, False, None (cannot be tested),
            or several truth values (in part if only some are true).
    """
    return Verdicts(
        (row.text, row.evidence, row.verdict)
        if isinstance(row, Claim)
        else (row[0], str(row[1]), _verdict(row[2]))
        for row in claims
    )


def _verdict(finding: object) -> str:
    if finding is None:
        return UNTESTED
    if isinstance(finding, str) and finding in (HOLDS, IN_PART, FAILS, UNTESTED, INCONCLUSIVE, DEPENDS):
        return finding
    truths = list(finding) if isinstance(finding, Iterable) else [finding]
    if not all(isinstance(truth, bool | np.bool_) for truth in truths):
        raise TypeError(f"A finding is True, False, None or several truth values, not {finding!r}.")
    return UNTESTED if not truths else HOLDS if all(truths) else IN_PART if any(truths) else FAILS
