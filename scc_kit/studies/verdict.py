"""A table of a paper's claims, our evidence and the verdicts."""

from collections.abc import Iterable
from html import escape
from typing import Any

import numpy as np
import pandas as pd

HOLDS, IN_PART, FAILS, UNTESTED = "holds", "holds in part", "does not hold", "cannot be tested"
COLUMNS = ["claim", "evidence", "verdict"]


class Verdicts(list[tuple[str, str, str]]):
    """Rows of claim, evidence and verdict. Unlike a DataFrame, it shows long sentences in full."""

    def to_frame(self) -> pd.DataFrame:
        return pd.DataFrame(self, columns=COLUMNS)

    def __repr__(self) -> str:
        return "\n".join(f"{verdict.upper()}: {claim}\n    {evidence}" for claim, evidence, verdict in self)

    def _repr_html_(self) -> str:
        def line(tag: str, cells: Iterable[str]) -> str:
            style = "text-align: left; vertical-align: top"
            return "<tr>" + "".join(f'<{tag} style="{style}">{cell}</{tag}>' for cell in cells) + "</tr>"

        body = "".join(
            line("td", [escape(claim), escape(evidence), f"<b>{verdict}</b>"])
            for claim, evidence, verdict in self
        )
        return f"<table><thead>{line('th', COLUMNS)}</thead><tbody>{body}</tbody></table>"


def verdicts(claims: Iterable[tuple[str, Any, Any]]) -> Verdicts:
    """Each claim comes as (claim, evidence, finding).

    The finding is True, False, None (cannot be tested), or several truth values: the claim holds if all
    are true and holds in part if some are.
    """
    return Verdicts((claim, str(evidence), _verdict(finding)) for claim, evidence, finding in claims)


def _verdict(finding: Any) -> str:
    if finding is None:
        return UNTESTED
    if isinstance(finding, str) and finding in (HOLDS, IN_PART, FAILS, UNTESTED):
        return finding
    truths = list(finding) if isinstance(finding, Iterable) else [finding]
    if not all(isinstance(truth, bool | np.bool_) for truth in truths):
        raise TypeError(f"A finding is True, False, None or several truth values, not {finding!r}.")
    return UNTESTED if not truths else HOLDS if all(truths) else IN_PART if any(truths) else FAILS
