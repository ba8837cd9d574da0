"""The SystemVerilog package and the example compile in slang, which keeps strictly to IEEE 1800."""

import shlex
import subprocess
from pathlib import Path

import pytest
from pyslang.driver import Driver

TESTS = Path(__file__).parent.parent
RTL = ["sc_decoder.v", "frame_control.v", "llr_path.v", "pe.v", "delay.v"]
TIMESCALE = "`timescale 1ns / 1ps\n"

in_either_kind_of_unit = pytest.mark.parametrize("units", [[], ["--single-unit"]], ids=["each_file", "one"])


def slang_accepts(*arguments):
    """It prints any error, where pytest shows it."""
    driver = Driver()
    driver.addStandardArgs()
    assert driver.parseCommandLine(shlex.join(["slang", *map(str, arguments)]))
    assert driver.processOptions()
    return driver.parseAllSources() and driver.runFullCompilation()


@pytest.fixture
def package(archive):
    return archive / "include/polarsim_pkg.sv"


@pytest.fixture
def example(archive):
    return [archive / "examples/dpi/tb.sv", *(archive / "tests/rtl" / name for name in RTL)]


def with_timescale(sources):
    """Copies of the files, each with a timescale of its own."""
    copies = [Path(source.name) for source in sources]
    for source, copy in zip(sources, copies, strict=True):
        copy.write_text(TIMESCALE + source.read_text())
    return copies


@in_either_kind_of_unit
def test_the_example_compiles_without_a_timescale(package, example, units):
    assert slang_accepts(*units, "-I", package.parent, package, *example)


@in_either_kind_of_unit
def test_the_example_compiles_with_timescales_and_a_default(package, example, units):
    default = ["--timescale", "1ns/1ps"]
    assert slang_accepts(*units, *default, "-I", package.parent, package, *with_timescale(example))


@in_either_kind_of_unit
def test_the_example_compiles_with_the_package_included_after_a_timescale(package, example, units):
    Path("timed_pkg.sv").write_text(TIMESCALE + '`include "polarsim_pkg.sv"\n')
    assert slang_accepts(*units, "-I", package.parent, "timed_pkg.sv", *with_timescale(example))


@pytest.mark.parametrize("bench", ["released_api/sv_api.sv", "python/benches/ranges_tb.sv"])
def test_the_package_alone_gives_the_macros_to_its_own_unit(package, bench):
    arguments = ["--timescale", "1ns/1ps", package, TESTS / bench]
    assert slang_accepts("--single-unit", *arguments)
    assert not slang_accepts(*arguments)


def test_verilator_needs_no_default_timescale(package, example):
    words = ["verilator", "--lint-only", "--timing", "-Wall", "--top-module", "tb", f"-I{package.parent}"]
    subprocess.run([*words, package, *with_timescale(example)], check=True)
    subprocess.run([*words, package, *example], check=True)


def test_the_package_has_a_true_copy_of_the_macros(package):
    header = package.with_name("polarsim_macros.svh").read_text()
    macros = header[header.index("`ifndef") :]
    assert macros in package.read_text()
