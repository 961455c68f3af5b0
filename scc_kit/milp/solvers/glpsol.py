"""GLPK's program `glpsol`, as far as Pyomo uses it, on the library in the swiglpk wheel.

It runs in a process of its own, like the original: Ctrl-C stops it, and a fault in GLPK spares the notebook.
It imports nothing of the kit, so that it starts quickly.
"""

import sys
import time
from argparse import ArgumentParser, Namespace

import swiglpk as glp

CUTS = {"gomory": "gmi_cuts", "mir": "mir_cuts", "cover": "cov_cuts", "clique": "clq_cuts"}
# An option without a value sets a field of GLPK's parameters.
SIMPLEX_FLAGS = {
    "primal": ("meth", glp.GLP_PRIMAL),
    "dual": ("meth", glp.GLP_DUAL),
    "steep": ("pricing", glp.GLP_PT_PSE),
    "nosteep": ("pricing", glp.GLP_PT_STD),
    "relax": ("r_test", glp.GLP_RT_HAR),
    "norelax": ("r_test", glp.GLP_RT_STD),
    "presol": ("presolve", glp.GLP_ON),
    "nopresol": ("presolve", glp.GLP_OFF),
}
BRANCHING_FLAGS = {
    "first": ("br_tech", glp.GLP_BR_FFV),
    "last": ("br_tech", glp.GLP_BR_LFV),
    "mostf": ("br_tech", glp.GLP_BR_MFV),
    "drtom": ("br_tech", glp.GLP_BR_DTH),
    "pcost": ("br_tech", glp.GLP_BR_PCH),
    "dfs": ("bt_tech", glp.GLP_BT_DFS),
    "bfs": ("bt_tech", glp.GLP_BT_BFS),
    "bestp": ("bt_tech", glp.GLP_BT_BPH),
    "bestb": ("bt_tech", glp.GLP_BT_BLB),
    "intopt": ("presolve", glp.GLP_ON),
    "nointopt": ("presolve", glp.GLP_OFF),
    "binarize": ("binarize", glp.GLP_ON),
    "fpump": ("fp_heur", glp.GLP_ON),
} | {flag: (field, glp.GLP_ON) for flag, field in CUTS.items()}
OTHER_FLAGS = ("simplex", "exact", "xcheck", "nomip", "cuts", "noscale")
FILES = ("cpxlp", "freemps", "write", "wglp", "wlp", "output", "ranges", "log")


def amount(text: str) -> float:
    if not float(text) >= 0:
        raise ValueError(text)
    return float(text)


def _parser() -> ArgumentParser:
    parser = ArgumentParser("scc_kit's glpsol", allow_abbrev=False)
    for flag in (*SIMPLEX_FLAGS, *BRANCHING_FLAGS, *OTHER_FLAGS):
        parser.add_argument(f"--{flag}", action="append_const", const=flag, dest="flags", default=[])
    for name in FILES:
        parser.add_argument(f"--{name}", metavar="FILE")
    for name in ("tmlim", "mipgap", "memlim"):
        parser.add_argument(f"--{name}", type=amount)
    parser.add_argument("--seed", help="As in glpsol, it has no effect on a model from Pyomo.")
    return parser


def _parameters(options: Namespace) -> tuple[glp.glp_smcp, glp.glp_iocp]:
    simplex = glp.glp_smcp()
    branching = glp.glp_iocp()
    glp.glp_init_smcp(simplex)
    glp.glp_init_iocp(branching)
    for parameters, known in (simplex, SIMPLEX_FLAGS), (branching, BRANCHING_FLAGS):
        parameters.presolve = glp.GLP_ON
        for flag in [*options.flags, *(CUTS if "cuts" in options.flags else ())]:
            if flag in known:
                setattr(parameters, *known[flag])
        if options.tmlim is not None:
            parameters.tm_lim = int(min(1000 * options.tmlim, 2**31 - 1))
    branching.mip_gap = options.mipgap or 0.0
    return simplex, branching


def _read(options: Namespace) -> object:
    problem = glp.glp_create_prob()
    if options.cpxlp:
        failed = glp.glp_read_lp(problem, None, options.cpxlp)
    else:
        failed = glp.glp_read_mps(problem, glp.GLP_MPS_FILE, None, options.freemps)
    if failed:
        sys.exit("GLPK cannot read the model.")
    glp.glp_sort_matrix(problem)
    return problem


def _solve(problem: object, options: Namespace, is_integer: bool) -> None:
    simplex, branching = _parameters(options)
    presolves = (branching if is_integer else simplex).presolve
    if not presolves:
        if "noscale" not in options.flags:
            glp.glp_scale_prob(problem, glp.GLP_SF_AUTO)
        glp.glp_adv_basis(problem, 0)
    if is_integer:
        if not presolves:
            glp.glp_simplex(problem, simplex)
        glp.glp_intopt(problem, branching)
        return
    (glp.glp_exact if "exact" in options.flags else glp.glp_simplex)(problem, simplex)
    if "xcheck" in options.flags and (not presolves or glp.glp_get_status(problem) == glp.GLP_OPT):
        glp.glp_exact(problem, simplex)


def _write(problem: object, options: Namespace, is_integer: bool) -> None:
    writers = [
        (options.wglp, lambda problem, path: glp.glp_write_prob(problem, 0, path)),
        (options.wlp, lambda problem, path: glp.glp_write_lp(problem, None, path)),
        (options.output, glp.glp_print_mip if is_integer else glp.glp_print_sol),
        (options.write, glp.glp_write_mip if is_integer else glp.glp_write_sol),
    ]
    for path, write in writers:
        if path and write(problem, path):
            sys.exit(f"GLPK cannot write {path}.")
    if options.ranges:
        if is_integer or glp.glp_get_status(problem) != glp.GLP_OPT:
            glp.glp_puts("A sensitivity report needs the optimum of a linear programme.\n")
        elif glp.glp_factorize(problem) or glp.glp_print_ranges(problem, 0, None, 0, options.ranges):
            sys.exit(f"GLPK cannot write {options.ranges}.")


def main() -> None:
    options = _parser().parse_args()
    if options.log and glp.glp_open_tee(options.log):
        sys.exit(f"GLPK cannot write {options.log}.")
    if options.memlim:
        glp.glp_mem_limit(max(1, int(options.memlim)))
    glp.glp_puts(f"GLPK LP/MIP Solver {glp.glp_version()}, from the library that comes with scc_kit\n")
    problem = _read(options)
    is_integer = glp.glp_get_num_int(problem) > 0 and "nomip" not in options.flags
    started = time.perf_counter()
    _solve(problem, options, is_integer)
    glp.glp_puts(f"Time used:   {time.perf_counter() - started:.1f} secs\n")
    _write(problem, options, is_integer)
    glp.glp_free_env()  # closes the log


if __name__ == "__main__":
    main()
