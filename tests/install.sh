#!/usr/bin/env bash
# Installs polarsim both ways, and runs the main job in an empty folder.
set -euo pipefail
cd "$(dirname "$0")/.."
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

main_job() (
  cd "$(mktemp -d -p "$work")"
  "$1" run fig3-p2 --trace page.html | grep '16 cycles to decode'
  test -s page.html
)

# A repository of the working tree, since this checkout may be shallow or have changes.
mkdir "$work/repository"
tar -c --exclude=./.git --exclude=./target --exclude=./node_modules . | tar -x --no-same-owner -C "$work/repository"
git -C "$work/repository" init --quiet
git -C "$work/repository" add --all
git -C "$work/repository" -c user.name=polarsim -c user.email= commit --quiet --message "Snapshot"
cargo install --quiet --locked --git "file://$work/repository" polarsim --root "$work/cargo"
main_job "$work/cargo/bin/polarsim"

tar -xzf "$(cargo xtask dist)" -C "$work" --strip-components 1
main_job "$work/polarsim"
bash -n "$work/completions/polarsim.bash"
grep -q 'POLARSIM CHECK' "$work/polarsim.1"
echo "ok  cargo install and the archive both run the main job"
