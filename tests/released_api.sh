#!/usr/bin/env bash
# Holds the Rust crates and the Python package against the newest release, which it takes from git.
# It needs cargo-semver-checks and griffe. Each release keeps all of the one before, so the newest is enough.
set -euo pipefail
cd "$(dirname "$0")/.."

release=682028a
crates=(polar-core hw-model sim rtl-check)

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
if ! git cat-file -e "$release^{commit}"; then
  echo "error: this checkout lacks release $release; run git fetch --unshallow" >&2
  exit 2
fi
mkdir "$work/released"
git archive "$release" | tar -x -C "$work/released"

# Describes the crates of the tree in $1 as JSON files in $2/doc. Cargo could take one tree's build for the
# other's, so each has its own folder.
describe() {
  RUSTC_BOOTSTRAP=1 RUSTDOCFLAGS="-Z unstable-options --output-format json --document-private-items --cap-lints allow" \
    cargo doc --quiet --locked --no-deps --lib --manifest-path "$1/Cargo.toml" --target-dir "$2" "${crates[@]/#/--package=}"
}
describe "$work/released" "$work/old"
describe . "$work/new"

for crate in "${crates[@]}"; do
  file="doc/${crate//-/_}.json"
  cargo semver-checks --release-type minor --baseline-rustdoc "$work/old/$file" --current-rustdoc "$work/new/$file"
done

griffe check polarsim --search python --against "$release" --verbose
echo "ok  the Rust crates and the Python package offer all that $release did"
