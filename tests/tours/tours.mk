# LKH is an optional peer: only this target installs it.

.PHONY: bench-tours

$(BUILD)/tests/tours/test_evolution: $(call objects,tests/permutation/problems.c)
SANITIZED_TESTS += tests/tours/test_evolution.c

bench-tours: $(BUILD)/kiln ## the default against LKH on tours; DATA=DIR adds its a280 and pr1002
	@sw/scripts/venv.sh $(BUILD)/venv/tours tests/tours/requirements.txt
	@$(BUILD)/venv/tours/bin/python tests/tours/bench.py $< \
		$(wildcard $(patsubst %,$(BENCH_DATA)/tsplib/%.tsp,a280 pr1002))
