"""Python's half of `cargo xtask bench`: prints the least time of a batch on one thread, for each dtype."""

import sys
import timeit
from functools import partial

import polarsim

preset, count, rounds = sys.argv[1:]
design = polarsim.Design(preset)
stored = design.frames(int(count), ebn0_db=2).llrs
for llrs in stored.astype("int8"), stored / 2:
    seconds = timeit.repeat(partial(design.decode, llrs, threads=1), number=1, repeat=int(rounds))
    print(min(seconds))
