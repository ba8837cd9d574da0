#!/usr/bin/env bash
# Simulates tests/vhdl and the sources in tests/dumps, and writes their dumps to the folder $1 in every form
# that GHDL, Icarus, Verilator and GTKWave offer. `tests/dumps.sh tests/dumps` renews the samples.
set -euo pipefail
mkdir -p "$1"
out=$(realpath "$1")
tests=$(realpath "$(dirname "$0")")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
cp "$tests"/vhdl/* "$tests"/dumps/fsm.sv "$tests"/dumps/types.vhd .

ghdl -a --std=08 -Wunused -Werror decoder.vhd tb.vhd
ghdl -e --std=08 tb
ghdl -r --std=08 tb --vcd=ghdl.vcd --fst=ghdl.fst --wave=ghdl.ghw

ghdl -a --std=08 types.vhd
ghdl -e --std=08 types
ghdl -r --std=08 types --wave=types.ghw
ghdl -e --std=08 slices
ghdl -r --std=08 slices --wave=slices.ghw

iverilog -g2012 -o fsm.vvp fsm.sv
vvp -n fsm.vvp +dump=icarus-off.vcd +off
vvp -n fsm.vvp -fst +dump=icarus-off.fst +off
vvp -n fsm.vvp +dump=icarus.vcd
vvp -n fsm.vvp -fst-space +dump=icarus-space.fst
vvp -n fsm.vvp -fst-speed +dump=icarus-speed.fst

verilator --lint-only --timing -Wall fsm.sv
verilator --binary --timing --trace-fst fsm.sv -MAKEFLAGS "OPT_FAST=-O0 OPT_GLOBAL=-O0"
obj_dir/Vfsm +dump=verilator.fst

vcd2fst --fastpack icarus.vcd gtkwave-fastlz.fst
vcd2fst --zlibpack --compress icarus.vcd gtkwave-wrapped.fst

cp ./*.vcd ./*.fst ./*.ghw "$out"
