import subprocess
import sys

KERNEL = "from scc_kit.timing.jit import kernel\n{}\n@kernel\ndef {}():\n    return {}\n"


def test_the_cache_notices_a_change_in_a_kernel_of_another_file(tmp_path):
    (tmp_path / "outer.py").write_text(KERNEL.format("from inner import inner", "outer", "inner()"))
    for value in ("1", "22"):
        (tmp_path / "inner.py").write_text(KERNEL.format("", "inner", value))
        command = [sys.executable, "-B", "-c", "import outer; print(outer.outer())"]
        assert subprocess.check_output(command, cwd=tmp_path, text=True).strip() == value
