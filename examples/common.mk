# What the examples share. They build in $(BUILD), and work in a checkout and in the release archive.
EXAMPLES := $(abspath $(dir $(lastword $(MAKEFILE_LIST))))
TOP := $(EXAMPLES)/..
BUILD ?= $(CURDIR)/build

# In a checkout, build the library first: cargo build --release --package polarsim-c
POLARSIM_LIB ?= $(firstword $(wildcard $(TOP)/lib) $(TOP)/target/release)
POLARSIM_INCLUDE ?= $(firstword $(wildcard $(TOP)/include) $(TOP)/crates/c-api/include)
POLARSIM_LINK := -L$(POLARSIM_LIB) -lpolarsim -Wl,-rpath,$(POLARSIM_LIB)

# `make FAULT=skip` or `make FAULT=bit` runs a copy of the decoder with that fault.
WORK := $(BUILD)/$(or $(FAULT),sound)
RTL := $(WORK)/sc_decoder.v $(addprefix $(TOP)/tests/rtl/,frame_control.v llr_path.v pe.v delay.v)

.DELETE_ON_ERROR:
$(WORK)/sc_decoder.v: $(TOP)/tests/rtl/sc_decoder.v
	mkdir -p $(WORK)
	sed $(if $(FAULT),-f $(EXAMPLES)/faults/$(FAULT).sed,'') $< > $@
