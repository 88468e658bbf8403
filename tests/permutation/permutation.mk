# The permutation engine's tests, and the measurements in docs/results/permutation.md.

PERMUTATION := $(BUILD)/tests/permutation
PERMUTATION_CONFIGS := $(shell grep '^CONFIG.*, PERMUTATION,' rtl/configs.def | cut -d '"' -f 2)
FAULTY_PERMUTATION := $(BUILD)/simulators/faulty-permutation/tiny_perm.so
SIMULATORS += $(BUILD)/simulators/ulx3s_perm.so
SLOW_TESTS += tests/permutation/test_engine_faults.sh
THREADED_TESTS += tests/permutation/test_search.c
NEEDS_test_engine_faults += $(FAULTY_PERMUTATION) $(PERMUTATION)/test_engine
NEEDS_test_solve += $(BUILD)/board/tiny_perm/board

.PHONY: cosim-permutation permutation-results

$(addprefix $(PERMUTATION)/test_,model search engine): $(call objects,tests/permutation/problems.c)
$(PERMUTATION)/test_engine: $(call objects,tests/cosim/rig.c)

$(FAULTY_PERMUTATION): tests/permutation/faults.txt tests/cosim/plant.sh $(VARIANT_SOURCES) | simulator-packages
	@$(VARIANT) tests/cosim/plant.sh $< tiny_perm $(@D)
	@touch $@

cosim-permutation: $(PERMUTATION)/test_engine $(call simulators_of,$(PERMUTATION_CONFIGS)) ## the lockstep tests on every permutation configuration; SEED=n varies them
	@KILN_SEED=$(SEED) KILN_CONFIGS="$(PERMUTATION_CONFIGS)" $<

$(PERMUTATION)/measure: $(call objects,tests/permutation/measure.c $(wildcard sw/study/*.c)) $(BUILD)/libkiln.a
	@mkdir -p $(@D)
	@$(CC) $(CFLAGS) $(LDFLAGS) $^ $(CLI_LIBS) $(LIB_LIBS) -o $@

permutation-results: $(PERMUTATION)/measure $(BUILD)/simulators/ulx3s_perm.so ## measure the table in docs/results/permutation.md; DATA=DIR, MHZ=, ONLY="NAME..."
	@KILN_SIMULATORS=$(BUILD)/simulators $< "$(DATA)" $(ECP5_MHZ) $(ONLY)
