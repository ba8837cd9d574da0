"""`check`, the cocotb monitor and the SystemVerilog package give each mutant the same verdict.

These tests need the mutants of `cargo xtask mutants --sample COUNT --save FOLDER`.
POLARSIM_MUTANTS is the absolute path of that folder.
"""

import functools
import json
import subprocess
from pathlib import Path

import pytest
from saved_mutants import read_subjects

HERE = Path(__file__).parent


@pytest.fixture(scope="module")
def subjects():
    return read_subjects()


@functools.cache
def passes_check(command, subject, mutant):
    folder = subject.folder
    words = ["check", folder / "config.ron", folder / f"{mutant.number}.vcd", "--map", folder / "map.ron"]
    if subject.has_llr_file:
        words += ["--llr", folder / "llrs.txt"]
    return command.run(*words).returncode == 0


def assert_one_verdict(command, played):
    """Each item of `played` is a subject, a mutant, and whether the scoreboard passed that mutant."""
    differences = []
    for subject, mutant, passed in played:
        is_same = passed == passes_check(command, subject, mutant)
        # A scoreboard drops a frame that a reset cuts short, whereas `check` fails that frame.
        is_excused = passed and mutant.about["changes_reset"] and mutant.about["ruling"] != "Right"
        if not is_same and not is_excused:
            verdict = "passes" if passed else "fails"
            differences.append(
                f"only the scoreboard {verdict} {subject.folder}/{mutant.number}: {mutant.about}"
            )
    assert not differences, "\n".join(differences)

    verdicts = [passed for _, mutant, passed in played if mutant.number != "0"]
    assert any(verdicts) and not all(verdicts), "the sample needs mutants that pass, and mutants that fail"
    print(f"{len(verdicts)} mutants were played, and {sum(verdicts)} of them pass")


def write_players(subjects):
    """Writes a module that has a block for each subject, with the registers that cocotb drives."""
    lines = ["module players;"]
    for subject in subjects:
        lines.append(f"  if (1) begin : {subject.block}")
        for name, digits in subject.mutants[0].rows[0].items():
            lines.append(f"    reg [{len(digits) - 1}:0] {name} = 0;")
        lines.append("  end")
    source = Path("players.v").resolve()
    source.write_text("\n".join([*lines, "endmodule", ""]))
    return source


def test_the_cocotb_monitor_agrees_with_check(command, subjects, simulate, monkeypatch):
    monkeypatch.syspath_prepend(HERE)
    has_run, log = simulate(write_players(subjects), "player_bench", "play_all")
    assert has_run, log
    verdicts = json.loads(Path("verdicts.json").read_text())

    played = []
    for subject in subjects:
        played += [(subject, mutant, verdicts[subject.block][mutant.number]) for mutant in subject.mutants]
    assert_one_verdict(command, played)


def passes_dpi(player, subject, mutant):
    words = [player, f"+table={mutant.number}.table"]
    if subject.has_llr_file:
        words.append("+llrs=llrs.txt")
    if subject.is_timing_only:
        words.append("+timing_only")
    done = subprocess.run(words, cwd=subject.folder, capture_output=True, text=True, timeout=60, check=False)
    assert "polarsim: " in done.stdout, f"the player ended without a verdict:\n{done.stdout}{done.stderr}"
    return done.returncode == 0


def test_the_systemverilog_package_agrees_with_check(archive, command, subjects):
    lib = archive / "lib"
    words = ["verilator", "--binary", "-Wall", "-j", "0", "--top-module", "player"]
    link = ["-LDFLAGS", f"-L{lib} -lpolarsim -Wl,-rpath,{lib}"]
    sources = [archive / "include/polarsim_pkg.sv", HERE / "player.sv"]
    subprocess.run([*words, *link, *sources], check=True, timeout=600)
    player = Path("obj_dir/Vplayer").resolve()

    played = []
    for subject in subjects:
        # Through DPI the testbench reports the edges, so the scoreboard never sees the clock.
        mutants = [mutant for mutant in subject.mutants if not mutant.has_unknown_clock]
        played += [(subject, mutant, passes_dpi(player, subject, mutant)) for mutant in mutants]
    assert_one_verdict(command, played)
