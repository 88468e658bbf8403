# Tests of the array's RTL, and the longer checks that no test target runs.

ARRAY_RTL_TESTS := $(addprefix $(BUILD)/tests/array/test_array_,lockstep registers soak)
ARRAY_SOAK := $(BUILD)/tests/array/test_array_soak
ASSERTIONS := --assert -DKILN_ASSERTIONS

SLOW_TESTS += $(ARRAY_SOAK) tests/array/test_array_faults.sh tests/array/test_array_coverage.sh \
	tests/array/test_array_board.sh
NEEDS_test_array_lockstep += $(BUILD)/simulators/tiny_array.so
NEEDS_test_array_registers += $(BUILD)/simulators/tiny_array.so
NEEDS_test_array_soak += $(BUILD)/simulators/tiny_array.so
NEEDS_test_array_faults += $(BUILD)/simulators/faulty-array/tiny_array.so $(ARRAY_RTL_TESTS)
NEEDS_test_array_coverage += $(BUILD)/simulators/covered/tiny_array.so $(ARRAY_RTL_TESTS)
NEEDS_test_array_board += $(BUILD)/board/tiny_array/board

.PHONY: cosim-array netlist-array soak-array
.SECONDEXPANSION:

$(ARRAY_RTL_TESTS): $(call objects,tests/cosim/rig.c tests/array/array_rig.c)

$(BUILD)/simulators/faulty-array/%.so: tests/array/faults.txt tests/cosim/plant.sh $$(VARIANT_SOURCES) | simulator-packages
	@$(VARIANT) tests/cosim/plant.sh $< $* $(@D) $(ASSERTIONS)
	@touch $@

$(BUILD)/simulators/asserting/%.so: $$(VARIANT_SOURCES) | simulator-packages
	@KILN_RUNTIME=$(BUILD)/simulators sim/build.sh $* $(@D) $(ASSERTIONS)
	@touch $@

cosim-array: $(firstword $(ARRAY_RTL_TESTS)) $(BUILD)/simulators/$(or $(CONFIG),ulx3s_array).so ## the lockstep tests on an array; CONFIG=, SEED=
	@KILN_SEED=$(or $(SEED),1) KILN_CONFIGS=$(or $(CONFIG),ulx3s_array) $<

soak-array: $(ARRAY_SOAK) $(BUILD)/simulators/asserting/tiny_array.so ## 10^8 iterations of the array in lockstep, with its assertions; ITERATIONS=, SEED=
	@KILN_SEED=$(or $(SEED),1) KILN_SOAK=$(or $(ITERATIONS),1e8) KILN_SIMULATORS=$(BUILD)/simulators/asserting $<

# Yosys has no models of the ECP5's block RAMs and multipliers, so this netlist is made without them.
ARRAY_NETLIST := $(BUILD)/netlist-array/gates.v

$(ARRAY_NETLIST): $$(ALL_RTL) $$(CORE_HEADERS) | yosys-packages
	@mkdir -p $(@D)
	@echo "  YOSYS  kiln_axil, an array of 64 variables in two passes"
	@yosys -q -p 'read_verilog -defer -Irtl $(filter %.v,$^)' \
		-p 'chparam -set CONFIG "tiny_array" -set SIZE 64 kiln_axil' \
		-p 'synth_ecp5 -abc9 -nowidelut -nobram -nodsp -top kiln_axil' \
		-p 'splitnets; opt_clean -purge; write_verilog -noattr $@'

netlist-array: $(ARRAY_NETLIST) $(BUILD)/axi/host.so | axi-packages ## simulate a small array's ECP5 netlist against the model
	@BUILD=$(BUILD) KILN_NETLIST=$< tests/run.sh tests/axi/test_axil_array.sh
