#!/usr/bin/env bash
# Installs polarsim in each way, and runs the main job in an empty folder. Then it tests the wheel, the C
# library and the examples as they are released. It needs Python with pip and venv, a C++ compiler,
# Icarus, GHDL and Verilator.
set -euo pipefail
cd "$(dirname "$0")/.."
work=$(mktemp -d)
trap 'wait; rm -rf "$work"' EXIT

main_job() (
  cd "$(mktemp -d -p "$work")"
  "$1" run fig3-p2 --trace page.html --trace grid.pdf | grep '16 cycles to decode'
  test -s page.html
  test -s grid.pdf
)

# What these print depends on every random number and every decoded bit.
seeded_results() {
  for preset in nr-fast-ssc nr-dci; do
    "$1" ber "$preset" --ebn0 1,2 --max-frames 200 --format csv
    "$1" run "$preset" --frames 3 --format json
  done
}

from_git() (
  # A repository of the working tree, since this checkout may be shallow or have changes.
  mkdir "$work/repository"
  tar -c --exclude=./.git --exclude=./target --exclude=./node_modules . | tar -x --no-same-owner -C "$work/repository"
  cd "$work"
  git -C repository init --quiet
  git -C repository add --all
  git -C repository -c user.name=polarsim -c user.email= commit --quiet --message "Snapshot"

  # The archive and the wheel are optimised; these two need only be whole.
  export CARGO_TARGET_DIR="$work/target" CARGO_PROFILE_RELEASE_OPT_LEVEL=0
  cargo install --quiet --locked --git "file://$work/repository" polarsim --root "$work/cargo"
  main_job "$work/cargo/bin/polarsim"

  python3 -m venv pip
  pip/bin/pip install --quiet "git+file://$work/repository"
  main_job "$work/pip/bin/polarsim"
  pip/bin/python -c 'import polarsim; print(polarsim.Design("fig3-p2").latency())' | grep '16 cycles to decode'
)

from_git &
from_git_job=$!

# The archive and the wheel are linked by the zig of this environment.
python3 -m venv "$work/venv"
export PATH="$work/venv/bin:$PATH"
pip install --quiet --requirement tests/python/requirements.txt

rm -f target/dist/*.whl
mkdir "$work/archive"
tar -xzf "$(cargo xtask dist)" -C "$work/archive" --strip-components 1
main_job "$work/archive/polarsim"
bash -n "$work/archive/completions/polarsim.bash"
grep -q 'POLARSIM CHECK' "$work/archive/polarsim.1"

pip install --quiet target/dist/*.whl
main_job "$work/venv/bin/polarsim"
cargo xtask mutants --sample 8 --seed 1 --save "$work/mutants" >/dev/null
POLARSIM_ARCHIVE="$work/archive" POLARSIM_MUTANTS="$work/mutants" pytest -q -p no:cacheprovider tests/python
wait "$from_git_job"

# cargo linked its command for this machine, and zig linked the archive's for an old one.
seeded_results "$work/cargo/bin/polarsim" >"$work/host.txt"
seeded_results "$work/archive/polarsim" >"$work/zig.txt"
diff "$work/host.txt" "$work/zig.txt"
echo "ok  cargo install, pip install, the archive and the wheel all run the main job"
