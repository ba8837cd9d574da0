"""The pages on Python and on testbenches are tests.

A block of `>>>` lines is a doctest. A `make` block is run in the archive, and the lines under each command
must be in its output. Any other block quotes an example, with `...` for what it leaves out.
"""

import doctest
import re
import shlex
import subprocess


def blocks(archive, page):
    text = (archive / "docs" / page).read_text()
    return re.findall(r"^```(\w+)\n(.*?)^```", text, re.DOTALL | re.MULTILINE)


def test_the_python_page_runs_as_shown(archive):
    text = "\n".join(block for _, block in blocks(archive, "python.md"))
    examples = doctest.DocTestParser().get_doctest(text, {}, "python.md", None, 0)
    failed, tried = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples)
    assert failed == 0
    assert tried == text.count(">>> ")


def test_the_testbench_page_runs_as_shown(archive, build):
    script = "".join(block for language, block in blocks(archive, "testbenches.md") if language == "make")
    steps = script.split("$ ")[1:]
    assert steps
    for step in steps:
        command, *shown = step.splitlines()
        words = [*shlex.split(command, comments=True), f"BUILD={build}"]
        done = subprocess.run(words, cwd=archive, capture_output=True, text=True, timeout=600, check=False)
        printed = done.stdout + done.stderr
        assert (done.returncode != 0) == command.endswith("# fails"), printed
        for line in shown:
            assert line in printed


def test_the_testbench_page_quotes_the_examples(archive):
    examples = {"python": "cocotb/test_decoder.py", "systemverilog": "dpi/tb.sv", "c": "c/decode.c"}
    for language, block in blocks(archive, "testbenches.md"):
        if language != "make":
            source = (archive / "examples" / examples[language]).read_text()
            for part in block.split("...\n"):
                assert part in source
