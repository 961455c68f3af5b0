"""Makes `pyo.SolverFactory("glpk")` work where GLPK's program `glpsol` is not installed.

Pyomo still writes the model and reads the results, so both are what they would be with `glpsol`.
"""

import sys

import swiglpk as glp
from pyomo.common import Executable
from pyomo.common.collections import Bunch
from pyomo.opt import SolverFactory
from pyomo.solvers.plugins.solvers.GLPK import GLPKSHELL

from scc_kit.milp.solvers import glpsol


class Glpk(GLPKSHELL):
    """Pyomo's interface to `glpsol`, with the kit's own to fall back on."""

    def _default_executable(self) -> str:
        return Executable("glpsol").path() or glpsol.__file__

    def _get_version(self, executable: str | None = None) -> tuple[int, ...]:
        if (executable or self.executable()) != glpsol.__file__:
            return super()._get_version(executable)
        return (*map(int, glp.glp_version().split(".")), 0, 0)

    def create_command_line(self, executable: str, problem_files: list[str]) -> Bunch:
        command = super().create_command_line(executable, problem_files)
        if executable == glpsol.__file__:
            place = command.cmd.index(executable)
            command.cmd[place:place] = [sys.executable, "-P"]  # -P keeps its neighbours off the import path
        return command


def provide_glpk() -> None:
    """`SolverFactory("glpk")` hands over to the solver of this name."""
    SolverFactory.register("_glpk_shell", doc=Glpk.__doc__)(Glpk)
