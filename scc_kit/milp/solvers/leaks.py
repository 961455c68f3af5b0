"""Checks a solver's values against the model, and mends what has leaked through a big-M.

A solver takes a binary of 0.99999 for 1. Times an M of a million, that loosens a constraint by 10.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array

from scc_kit.milp.solvers.matrix import Answer, Matrix

STRICT_TOLERANCE = 1e-9
NOISE = 1e-5  # by which any constraint may be off
NOISE_SHARE = 1e-8  # of a constraint's continuous terms, on top of that
ROUNDING_SHARE = 1e-15  # of its integer terms, which hold the big-M
ADVICE = "Use a smaller big-M."


def breach(matrix: Matrix, values: np.ndarray | None) -> str:
    """Names the constraint that the values break most, once the integer ones are whole. Empty if none."""
    if values is None:
        return ""
    values = matrix.rounded(values)
    sums = matrix.rows @ values
    excess = np.maximum(matrix.row_low - sums, sums - matrix.row_high)
    noise = NOISE + abs(matrix.rows) @ (abs(values) * np.where(matrix.integer, ROUNDING_SHARE, NOISE_SHARE))
    if not (broken := excess > noise).any():
        return ""
    worst = int(np.where(broken, excess, 0).argmax())
    return f"{matrix.constraints[worst].name} by {excess[worst]:.3g}"


def inexact(matrix: Matrix, answer: Answer) -> Answer:
    """An answer whose values break a constraint, labelled as that."""
    note = f"The values break {breach(matrix, answer.values)}"
    if matrix.integer.any():
        note += f": the integer tolerance has leaked. {ADVICE}"
    else:
        note += ". Bring the model's numbers closer to each other in size."
    return answer._replace(status="inexact", bound=_bound(matrix, answer), note=note)


def mended(
    matrix: Matrix,
    leaky: Answer,
    solve_lp: Callable[[Matrix], Answer],
    solve_strictly: Callable[[np.ndarray | None], Answer],
) -> Answer:
    """An answer without the leak: from the same integer values if they cost no more, or from a new search."""
    story = f"The first answer broke {breach(matrix, leaky.values)}: the integer tolerance had leaked."
    kept = _with_same_integers(matrix, leaky, solve_lp)
    if kept.values is not None and kept.status == leaky.status:
        return kept._replace(note=f"{story} The continuous variables were solved again.")
    again = solve_strictly(kept.values)
    if breach(matrix, again.values):
        again = _with_same_integers(matrix, again, solve_lp)
    nodes = leaky.nodes + again.nodes
    best = min(again, kept, key=lambda answer: round(_cost(matrix, answer), 6))
    if best.status in ("optimal", "infeasible"):
        return best._replace(nodes=nodes, note=f"{story} It was solved again with {STRICT_TOLERANCE:g}.")
    # A leak only loosens the model, so the first bound holds.
    return best._replace(bound=kept.bound, nodes=nodes, note=f"{story} {ADVICE}")


def _cost(matrix: Matrix, answer: Answer) -> float:
    return np.inf if answer.values is None else float(matrix.cost @ answer.values)


def _bound(matrix: Matrix, answer: Answer) -> float:
    return _cost(matrix, answer) if answer.status == "optimal" else answer.bound


def _with_same_integers(matrix: Matrix, leaky: Answer, solve_lp: Callable[[Matrix], Answer]) -> Answer:
    """The best continuous values. The integer terms move into the bounds, so the LP has no big-M."""
    assert leaky.values is not None
    whole = np.where(matrix.integer, leaky.values.round(), 0.0)
    taken = matrix.rows @ whole
    rows = csr_array(matrix.rows.multiply(~matrix.integer))
    rows.eliminate_zeros()
    linear = replace(
        matrix,
        low=np.where(matrix.integer, whole, matrix.low),
        high=np.where(matrix.integer, whole, matrix.high),
        integer=np.zeros_like(matrix.integer),
        rows=rows,
        row_low=matrix.row_low - taken,
        row_high=matrix.row_high - taken,
    )
    found = Answer("feasible", solve_lp(linear).values, _bound(matrix, leaky), leaky.nodes)
    if found.values is None:
        return found._replace(status="unknown")
    is_as_good = np.isclose(_cost(matrix, found), _cost(matrix, leaky), rtol=NOISE_SHARE, atol=NOISE)
    return found._replace(status=leaky.status) if is_as_good else found
