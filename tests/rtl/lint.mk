# kiln_top in every configuration, through Verilator's lint and the Icarus compiler.

LINTS += lint-core
SLOW_TESTS += tests/rtl/test_parameters.sh
NEEDS_test_reset += rtl-lint-packages
NEEDS_test_parameters += rtl-lint-packages yosys-packages

.PHONY: lint-core rtl-lint-packages

lint-core: $(CONFIGS:%=$(BUILD)/rtl-lint/%.ok) $(BUILD)/rtl-lint/trace-port.ok

rtl-lint-packages:
	@$(NEED) verilator iverilog

# Icarus has no option to make warnings fatal, so any output counts as a failure.
lint_core = mkdir -p $(@D) && \
	verilator --lint-only -Wall --default-language 1364-2005 -Irtl --top-module kiln_top \
		-GCONFIG='"$(1)"' $(2) $(CORE_RTL) && \
	! { iverilog -g2005 -Wall -Irtl -s kiln_top -Pkiln_top.CONFIG='"$(1)"' $(2) -t null $(CORE_RTL) \
		|| echo "iverilog failed"; } 2>&1 | grep . && \
	touch $@

$(BUILD)/rtl-lint/trace-port.ok: $(CORE_RTL) $(CORE_HEADERS) | rtl-lint-packages
	@$(call lint_core,tiny,-DKILN_TRACE)

$(BUILD)/rtl-lint/%.ok: $(CORE_RTL) $(CORE_HEADERS) | rtl-lint-packages
	@$(call lint_core,$*)
