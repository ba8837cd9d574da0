"""These tests need the installed package, and the unpacked release archive in POLARSIM_ARCHIVE."""

import json
import os
import subprocess
from pathlib import Path

import pytest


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
