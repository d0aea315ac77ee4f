"""Builds the bench with Icarus Verilog, under ./build, and runs its cocotb tests."""

import sys
from pathlib import Path

from cocotb_tools.runner import get_results, get_runner

HERE = Path(__file__).resolve().parent

if __name__ == "__main__":
    runner = get_runner("icarus")
    runner.build(
        sources=[HERE / "bench.v", HERE / "i2c_master.v"], hdl_toplevel="bench", build_dir="build"
    )
    # Left to itself, cocotb spends seconds rewriting the assertions in NumPy, SciPy and Numba.
    only_ours = {"COCOTB_REWRITE_ASSERTION_FILES": "chip_tests.py"}
    results = runner.test(test_module="chip_tests", hdl_toplevel="bench", extra_env=only_ours)
    _, failures = get_results(results)
    sys.exit(1 if failures else 0)
