# cocotb's usual makefile. It needs `pip install cocotb`, polarsim's Python package, and Icarus Verilog.
include ../common.mk

SIM ?= icarus
VERILOG_SOURCES = $(RTL)
COCOTB_TOPLEVEL = sc_decoder
COCOTB_TEST_MODULES = test_decoder
COMPILE_ARGS += $(if $(filter icarus,$(SIM)),-Psc_decoder.N=8,-GN=8)
SIM_BUILD = $(WORK)/$(SIM)
COCOTB_RESULTS_FILE = $(SIM_BUILD)/results.xml

include $(shell cocotb-config --makefiles)/Makefile.sim
.DEFAULT_GOAL := sim
