#!/bin/sh
# zig as rustc's linker, which must be one program without arguments. See linker.rs.
exec "$POLARSIM_ZIG" cc "$@"
