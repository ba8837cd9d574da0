# It needs Verilator 5. With another simulator, compile polarsim_pkg.sv first, put its folder on the
# include path, and load libpolarsim.
include ../common.mk
.DEFAULT_GOAL := run

SOURCES := $(POLARSIM_INCLUDE)/polarsim_pkg.sv tb.sv $(RTL)

.PHONY: run
run: $(WORK)/Vtb
	$<

$(WORK)/Vtb: $(SOURCES) $(POLARSIM_INCLUDE)/polarsim_macros.svh
	verilator --binary -Wall -j 0 --timescale 1ns/1ps --top-module tb --Mdir $(WORK) \
	    -I$(POLARSIM_INCLUDE) -LDFLAGS "$(POLARSIM_LINK)" $(SOURCES)
