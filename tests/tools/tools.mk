# The flows on the system's tools, and on current ones.

SLOW_TESTS += tests/tools/test_current_tools.sh tests/tools/test_synthesis.sh
NEEDS_test_synthesis += yosys-packages
NEEDS_test_current_tools += current-tools formal-packages fusesoc-packages rtl-lint-packages

.PHONY: current-tools

current-tools: ## install a recent Yosys and Verilator with micromamba, in build/current-tools/bin
	@sw/scripts/current_tools.sh $(BUILD)/current-tools
