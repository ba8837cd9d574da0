"""Programs that were written against a released C header or SystemVerilog package still build."""

import subprocess
from pathlib import Path

RELEASED = Path(__file__).parent.parent / "released_api"


def test_each_released_c_function_keeps_its_type_and_its_symbol(archive):
    flags = ["-std=c11", "-Wall", "-Wextra", "-Werror", f"-I{archive}/include", f"-L{archive}/lib"]
    subprocess.run(["cc", *flags, RELEASED / "c_api.c", "-lpolarsim", "-o", "held"], check=True)


def test_each_released_systemverilog_name_keeps_its_arguments(archive):
    sources = [archive / "include/polarsim_pkg.sv", RELEASED / "sv_api.sv"]
    subprocess.run(["verilator", "--lint-only", "-Wall", "--top-module", "sv_api", *sources], check=True)
