"""These tests need the installed package, and the unpacked release archive in POLARSIM_ARCHIVE."""

import json
import os
import subprocess
from pathlib import Path

import pytest
from cocotb_tools.check_results import get_results
from cocotb_tools.runner import get_runner

BENCHES = Path(__file__).parent / "benches"


@pytest.fixture(scope="session")
def archive():
    return Path(os.environ["POLARSIM_ARCHIVE"]).resolve()


@pytest.fixture(scope="session")
def build(tmp_path_factory):
    """Where the examples are built, once."""
    return tmp_path_factory.mktemp("build")


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


class Command:
    """The archive's binary, which shares no binding with the package."""

    def __init__(self, archive):
        self.program = archive / "polarsim"

    def run(self, *words):
        return subprocess.run([self.program, *map(str, words)], capture_output=True, text=True, check=False)

    def json(self, *words):
        return json.loads(self.run(*words, "--format", "json").stdout)

    def error(self, *words):
        done = self.run(*words)
        assert done.returncode == 2
        return done.stderr.removeprefix("error: ").strip()


@pytest.fixture(scope="session")
def command(archive):
    return Command(archive)


@pytest.fixture
def simulate(monkeypatch):
    """Runs one cocotb test from benches/, and returns whether it passed, and its log."""
    monkeypatch.syspath_prepend(BENCHES)

    def simulate(source, module, test, **environment):
        # Under pytest the runner would exit on a failure, which some tests expect.
        monkeypatch.delenv("PYTEST_CURRENT_TEST", raising=False)
        design = BENCHES / source
        runner = get_runner("ghdl" if design.suffix == ".vhd" else "icarus")
        runner.build(sources=[design], hdl_toplevel=design.stem, build_dir=".", timescale=("1ns", "1ps"))
        results = runner.test(
            module, design.stem, test_filter=rf"\.{test}$", extra_env=environment, log_file="log.txt"
        )
        log = Path("log.txt").read_text()
        tests, failures = get_results(results)
        assert tests == 1, log
        return failures == 0, log

    return simulate
