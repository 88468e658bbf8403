NEEDS_test_board += $(BUILD)/board/icebreaker/board $(BUILD)/board/tiny_perm/board

SLOW_TESTS += tests/serial/test_released_bridge.sh
NEEDS_test_released_bridge += $(BUILD)/board-protocol-1/board
RELEASED_BRIDGE := $(wildcard tests/serial/release/*.v)

$(BUILD)/board-protocol-1/board: $(RELEASED_BRIDGE) rtl/boards/kiln_ulx3s.v sim/board_pll.v $(CORE_HEADERS) \
		$(filter-out $(addprefix rtl/bus/,$(notdir $(RELEASED_BRIDGE))),$(ALL_RTL)) $(BOARD_HARNESS)
	@echo "  VERILATOR  $@"
	@sim/board_build.sh $(@D) $(SIMULATED_CLOCKS_PER_BIT) '$(BOARD_OBJECTS)' --top-module kiln_ulx3s \
		-GCONFIG='"tiny"' -GCLOCKS_PER_BIT=$(SIMULATED_CLOCKS_PER_BIT) $(filter %.v,$^)

SLOW_TESTS += tests/serial/test_link.sh
NEEDS_test_link += $(BUILD)/scratchpad/board $(BUILD)/scratchpad/exercise

$(BUILD)/scratchpad/board: tests/serial/scratchpad.v $(BUS_RTL) rtl/shared/kiln_ram.v $(BOARD_HARNESS)
	@echo "  VERILATOR  $@"
	@sim/board_build.sh $(@D) $(SIMULATED_CLOCKS_PER_BIT) '$(BOARD_OBJECTS)' --top-module scratchpad \
		-GCLOCKS_PER_BIT=$(SIMULATED_CLOCKS_PER_BIT) $(filter %.v,$^)

$(BUILD)/scratchpad/exercise: $(call objects,tests/serial/exercise.c) $(BUILD)/libkiln.a
	@mkdir -p $(@D)
	@$(CC) $(CFLAGS) $(LDFLAGS) $^ $(LIB_LIBS) -o $@
