"""Where things are. The course's files lie beside the package in a checkout, inside it when installed."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parent.parent
IS_CHECKOUT = not (PACKAGE / "bundled").is_dir()
COURSE = PACKAGE.parent if IS_CHECKOUT else PACKAGE / "bundled"
DATA = COURSE / "data"
NOTEBOOKS = COURSE / "notebooks"

# Each method's module and name. The table is here so that `--help` need not import a method.
METHOD_HOMES = {
    "best": "best.search:BEST",
    "milp": "methods.exact:MILP",
    "cp-sat": "methods.constraint:CP_SAT",
    "rga": "papers.sbihi.search:RGA",
    "sa-ga-tl": "papers.touil.search:SA_GA_TL",
    "sa-tl": "papers.touil.search:SA_TL",
    "skip-ga": "papers.kumar.search:SKIP_GA",
    "two-stage": "papers.de_moerloose.search:TWO_STAGE",
    "long-ga": "papers.de_moerloose.search:LONG_GA",
    "hypde": "papers.guo.search:HYPDE",
}
