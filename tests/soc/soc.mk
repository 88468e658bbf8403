# A core on a bus: the back ends for one, and the LiteX example as a simulated board.

LITEX := $(BUILD)/litex
LITEX_VENV := $(BUILD)/venv/litex
LITEX_CLOCKS_PER_BIT := 8

NEEDS_test_bus += $(BUILD)/simulators/tiny.so $(BUILD)/simulators/tiny_perm.so
SLOW_TESTS += tests/soc/test_litex.sh
NEEDS_test_litex += $(LITEX)/board $(LITEX)/solve

.PHONY: litex litex-packages

# The test stands in for the kernel's side of a UIO device.
$(BUILD)/tests/soc/test_bus: private LDFLAGS += -Wl,--wrap=mmap,--wrap=fopen
$(BUILD)/tests/soc/test_bus: $(call objects,tests/soc/mapped_core.c)

litex: $(LITEX)/board $(LITEX)/solve ## build the LiteX example's simulated SoC, and its host program

litex-packages:
	@sw/scripts/venv.sh $(LITEX_VENV) tests/soc/requirements.txt

$(LITEX)/sources.txt: docs/examples/litex/kiln_soc.py tests/soc/requirements.txt $(CORE_RTL) | litex-packages
	@mkdir -p $(@D)
	@$(LITEX_VENV)/bin/python -B $< $(@D) --config icebreaker --hertz $$((2000000 * $(LITEX_CLOCKS_PER_BIT))) \
		2>$(@D)/litex.log || { cat $(@D)/litex.log; exit 1; }

$(LITEX)/board: $(LITEX)/sources.txt $(ALL_RTL) $(CORE_HEADERS) $(BOARD_HARNESS)
	@echo "  VERILATOR  $@"
	@sim/board_build.sh $(@D) $(LITEX_CLOCKS_PER_BIT) '$(BOARD_OBJECTS)' \
		--top-module kiln_soc -Wno-fatal -Wno-lint -Wno-style -Wno-TIMESCALEMOD -Wno-COMBDLY -Wno-INITIALDLY -f $<

$(LITEX)/solve: $(call objects,docs/examples/litex/solve.c) $(BUILD)/libkiln.a
	@mkdir -p $(@D)
	@$(CC) $(CFLAGS) $(LDFLAGS) $^ $(LIB_LIBS) -o $@
