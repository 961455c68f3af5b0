"""The set-up that every lesson shares."""

import pandas as pd


def start_lesson() -> None:
    """Makes charts draw offline, keeps tables readable, and lets `pyo.SolverFactory("glpk")` find GLPK."""
    # Here, so that marking and the command line load neither the chart libraries nor Pyomo.
    from scc_kit import views
    from scc_kit.milp.solvers.textbook import provide_glpk

    provide_glpk()
    views.enable()
    pd.set_option("display.max_rows", 40, "display.min_rows", 10, "display.max_columns", 30)
    pd.set_option("display.max_colwidth", 160, "display.width", 110, "display.float_format", _short)
    pd.set_option("styler.format.precision", 3)


def _short(number: float) -> str:
    """Three decimals without trailing zeros. A small number, such as a p-value, keeps two digits."""
    if 1e-9 < abs(number) < 0.01:
        return f"{number:.2g}"
    return f"{round(number, 3) + 0.0:.3f}".rstrip("0").rstrip(".")
