import subprocess
import sys

# In a new process, since another test may have compiled them.
SCRIPT = """
from scc_kit import solve, warm
from scc_kit.best import flow_shop, reinsert
solve(warm.flow_shop(), max_evaluations=warm.EVALUATIONS_WITHOUT_CASTS)
print(len(flow_shop.anneal_order.signatures), len(reinsert.reinsert.signatures))
"""


def test_the_flow_shop_reaches_the_kernels_of_plans_without_casts():
    assert subprocess.check_output([sys.executable, "-c", SCRIPT], text=True).split() == ["1", "1"]
