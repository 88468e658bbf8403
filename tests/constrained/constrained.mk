# The constrained engine's tests, and the measurements in docs/results/constrained-core.md.

ROW_TESTS := $(BUILD)/tests/constrained
FAULTY_CONSTRAINED := $(BUILD)/simulators/faulty-constrained/tiny_constrained.so
SLOW_TESTS += tests/constrained/test_row_faults.sh tests/constrained/test_row_board.sh
SANITIZED_TESTS += tests/constrained/test_row_model.c
NEEDS_test_row_lockstep += $(BUILD)/simulators/tiny_constrained.so
NEEDS_test_row_solve += $(BUILD)/simulators/tiny_constrained.so
NEEDS_test_row_faults += $(FAULTY_CONSTRAINED) $(ROW_TESTS)/test_row_lockstep
NEEDS_test_row_board += $(BUILD)/board/tiny_constrained/board

.PHONY: cosim-constrained constrained-results

$(ROW_TESTS)/test_row_model $(ROW_TESTS)/test_row_lockstep: $(call objects,tests/constrained/images.c)
$(ROW_TESTS)/test_row_lockstep: $(call objects,tests/cosim/rig.c)

$(FAULTY_CONSTRAINED): tests/constrained/faults.txt tests/cosim/plant.sh $(CORE_RTL) $(CORE_HEADERS) $(SIMULATOR_SOURCES) | simulator-packages
	@$(VARIANT) tests/cosim/plant.sh $< tiny_constrained $(@D)
	@touch $@

cosim-constrained: $(ROW_TESTS)/test_row_lockstep $(BUILD)/simulators/tiny_constrained.so $(BUILD)/simulators/ulx3s_constrained.so
cosim-constrained: ## the lockstep tests on both constrained configurations; SEED=n varies them
	@KILN_SEED=$(or $(SEED),1) KILN_CONFIGS="tiny_constrained ulx3s_constrained" $(ROW_TESTS)/test_row_lockstep

constrained-results: $(BUILD)/kiln ## measure the tables in docs/results/constrained-core.md; DATA=DIR
	@tests/constrained/results.sh $< $(DATA)/lp
