"""The archive and the wheel ask no more of their host than glibc 2.17 has."""

import re
import subprocess
from importlib import metadata
from pathlib import Path

import pytest

from polarsim import _native

OLDEST_GLIBC = (2, 17)
GLIBC_FILES = re.compile(r"lib(c|m|dl|pthread|rt|util)\.so\.\d|ld-linux.*")


@pytest.fixture(params=["command", "library", "python module"])
def binary(request, archive):
    return {
        "command": archive / "polarsim",
        "library": archive / "lib/libpolarsim.so",
        "python module": Path(_native.__file__),
    }[request.param]


def readelf(option, binary):
    return subprocess.check_output(["readelf", "--wide", option, binary], text=True)


def test_no_symbol_version_is_newer(binary):
    versions = re.findall(r"Name: (\S+)", readelf("--version-info", binary))
    assert versions
    for version in versions:
        assert re.fullmatch(r"GLIBC_[\d.]+", version)
        numbers = tuple(int(number) for number in version.removeprefix("GLIBC_").split("."))
        assert numbers <= OLDEST_GLIBC


def test_each_needed_symbol_has_a_version(binary):
    """In a library, a call to a newer function links without a version. Only the loader refuses it."""
    needed = re.findall(r"GLOBAL +DEFAULT +UND +(\S+)", readelf("--dyn-syms", binary))
    assert needed
    from_host = [symbol for symbol in needed if not symbol.startswith(("Py", "_Py"))]
    assert [symbol for symbol in from_host if "@GLIBC_" not in symbol] == []


def test_no_library_is_needed_but_glibc(binary):
    needed = re.findall(r"\(NEEDED\).*\[(.*)\]", readelf("--dynamic", binary))
    assert needed
    assert [name for name in needed if not GLIBC_FILES.fullmatch(name)] == []


def test_the_wheel_is_tagged_for_that_glibc():
    description = metadata.distribution("polarsim").read_text("WHEEL")
    platforms = re.findall(r"^Tag: .*-(manylinux2014|manylinux_\d+_\d+|linux)_", description, re.MULTILINE)
    assert sorted(platforms) == ["manylinux2014", "manylinux_2_17"]
