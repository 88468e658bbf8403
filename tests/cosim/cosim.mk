# Tests of the simulated core, and the longer checks that no test target runs.

COSIM := $(BUILD)/tests/cosim
FLIP_CONFIGS := $(shell grep '^CONFIG.*, FLIP,' rtl/configs.def | cut -d '"' -f 2)
simulators_of = $(patsubst %,$(BUILD)/simulators/%.so,$(1))
SLOW_TESTS += tests/cosim/test_faults.sh tests/cosim/test_coverage.sh
NEEDS_test_backends += $(call simulators_of,tiny tiny-waveform)
NEEDS_test_lockstep += $(call simulators_of,tiny parallel)
NEEDS_test_registers += $(call simulators_of,tiny)
NEEDS_test_faults += $(call simulators_of,faulty/icebreaker) $(COSIM)/test_lockstep
NEEDS_test_coverage += $(call simulators_of,covered/tiny) $(COSIM)/test_lockstep $(COSIM)/test_registers

.PHONY: cosim coverage

$(COSIM)/test_lockstep $(COSIM)/test_registers: $(call objects,tests/cosim/rig.c)
$(COSIM)/test_registers $(BUILD)/tests/permutation/test_engine: $(call objects,$(BUILD)/driver_example.c)

$(BUILD)/driver_example.c: docs/registers.md
	@mkdir -p $(@D)
	@sed -n '/^```c/,/^```$$/{/^```/!p}' $< >$@

# These variants share the plain simulators' copy of Verilator's runtime.
VARIANT := KILN_RUNTIME=$(BUILD)/simulators KILN_SIM_CXXFLAGS=-O1
VARIANT_SOURCES := $(CORE_RTL) $(CORE_HEADERS) $(SIMULATOR_SOURCES)

$(BUILD)/simulators/faulty/%.so: tests/cosim/faults.txt tests/cosim/plant.sh $(VARIANT_SOURCES) | simulator-packages
	@$(VARIANT) tests/cosim/plant.sh $< $* $(@D)
	@touch $@

$(BUILD)/simulators/covered/%.so: $(VARIANT_SOURCES) | simulator-packages
	@$(VARIANT) sim/build.sh $* $(@D) --coverage-line
	@touch $@

coverage: $(call simulators_of,covered/tiny covered/tiny_perm) $(COSIM)/test_lockstep $(COSIM)/test_registers \
		$(BUILD)/tests/permutation/test_engine
coverage: ## line coverage of the core with each engine, annotated in build/coverage
	@KILN_CONFIGS=tiny tests/cosim/coverage.sh $(BUILD)/simulators/covered $(BUILD)/coverage/flip \
		$(COSIM)/test_lockstep $(COSIM)/test_registers
	@KILN_CONFIGS=tiny_perm tests/cosim/coverage.sh $(BUILD)/simulators/covered $(BUILD)/coverage/permutation \
		$(BUILD)/tests/permutation/test_engine

# Shapes that no configuration has: size, lanes, the four widths and the latency.
SHAPES := 5_8_17_17_19_22_9 70_64_8_12_15_21_12 101_2_33_34_40_47_7
SHAPE_PARAMETERS := SIZE LANES WEIGHT_BITS BIAS_BITS FIELD_BITS ENERGY_BITS LATENCY

$(BUILD)/simulators/shape-%/tiny.so: $(VARIANT_SOURCES) | simulator-packages
	@$(VARIANT) sim/build.sh tiny $(@D) $(join $(SHAPE_PARAMETERS:%=-G%=),$(subst _, ,$*))
	@touch $@

cosim: $(COSIM)/test_lockstep $(call simulators_of,$(FLIP_CONFIGS) $(SHAPES:%=shape-%/tiny)) ## the lockstep tests on every single-flip configuration; SEED=n varies them
	@KILN_SEED=$(or $(SEED),1) KILN_CONFIGS="$(FLIP_CONFIGS)" $<
	@for shape in $(SHAPES); do \
		KILN_SEED=$(or $(SEED),1) KILN_CONFIGS=tiny KILN_SIMULATORS=$(BUILD)/simulators/shape-$$shape $< || exit; \
	done
