# Verilated board tops that serve a pseudo-terminal; see docs/serial.md.

# The shortest bit that the bridge allows, since the line takes most of the simulation's time.
SIMULATED_CLOCKS_PER_BIT := 6
BOARD_OBJECTS := $(call objects,sim/board.c sw/serial/frame.c) $(BUILD)/simulators/runtime.a
BOARD_HARNESS := $(BOARD_OBJECTS) sim/board.h sim/board_shim.cpp sim/board_build.sh
board_top = $(if $(filter icebreaker,$(1)),kiln_icebreaker,kiln_ulx3s)

.PHONY: board
.SECONDEXPANSION:

board: $(BUILD)/board/$(or $(CONFIG_NAME),icebreaker)/board ## build a simulated board with a serial port; CONFIG=

$(BUILD)/simulators/runtime.a: | simulator-packages
	@sim/build.sh runtime $(@D)

$(BUILD)/board/%/board: $(ALL_RTL) rtl/boards/$$(call board_top,$$*).v sim/board_pll.v \
		$(CORE_HEADERS) $(BOARD_HARNESS) $$(call config_copy,$(BUILD)/board/$$*)
	@echo "  VERILATOR  $@"
	@sim/board_build.sh $(@D) $(SIMULATED_CLOCKS_PER_BIT) '$(BOARD_OBJECTS)' \
		--top-module $(call board_top,$*) -GCONFIG='"$(call config_parameter,$(@D))"' $(call config_defines,$(@D)) \
		-GCLOCKS_PER_BIT=$(SIMULATED_CLOCKS_PER_BIT) $(filter %.v,$^)
