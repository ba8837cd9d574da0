include ../common.mk
.DEFAULT_GOAL := run

.PHONY: run
run: $(BUILD)/decode
	$<

$(BUILD)/decode: decode.c
	mkdir -p $(BUILD)
	$(CC) -std=c99 -Wall -Wextra -Wpedantic -Werror -I$(POLARSIM_INCLUDE) $< $(POLARSIM_LINK) -o $@
