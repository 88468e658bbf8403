SLOW_TESTS += tests/fusesoc/test_fusesoc.sh
NEEDS_test_fusesoc += fusesoc-packages

.PHONY: fusesoc-packages

fusesoc-packages: simulator-packages
	@sw/scripts/venv.sh $(BUILD)/venv/fusesoc tests/fusesoc/requirements.txt
