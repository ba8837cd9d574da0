# It needs Verilator 5. With another simulator, compile polarsim_pkg.sv first and load libpolarsim.
include ../common.mk
.DEFAULT_GOAL := run

SOURCES := $(POLARSIM_INCLUDE)/polarsim_pkg.sv tb.sv $(RTL)

.PHONY: run
run: $(WORK)/Vtb
	$<

$(WORK)/Vtb: $(SOURCES)
	verilator --binary -Wall -j 0 --timescale 1ns/1ps --top-module tb --Mdir $(WORK) \
	    -LDFLAGS "$(POLARSIM_LINK)" $(SOURCES)
