# The wrappers and board tops, through Verilator's lint and the Icarus compiler.

LINTS += lint-wrappers
WRAPPER_TOPS := kiln_axil kiln_wishbone kiln_icebreaker kiln_ulx3s

.PHONY: lint-wrappers
.SECONDEXPANSION:

lint-wrappers: $(WRAPPER_TOPS:%=$(BUILD)/wrapper-lint/%.ok)

$(BUILD)/wrapper-lint/%.ok: $$(ALL_RTL) $(wildcard rtl/boards/*.v) sim/board_pll.v $$(CORE_HEADERS) \
		| rtl-lint-packages
	@mkdir -p $(@D)
	@verilator --lint-only -Wall --default-language 1364-2005 -Irtl --top-module $* $(filter %.v,$^)
	@! { iverilog -g2005 -Wall -Irtl -s $* -t null $(filter %.v,$^) || echo "iverilog failed"; } 2>&1 | grep .
	@touch $@
