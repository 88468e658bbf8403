# Models with named variables and linear rows.

SLOW_TESTS += tests/model/test_other_readers.sh
SANITIZED_TESTS += $(wildcard tests/model/test_*.c)

.PHONY: bench-large-model

bench-large-model: $(BUILD)/kiln ## time and memory for a model of 100,000 bits
	@$(NEED) time
	@tests/model/measure.sh $<
