# Tests of the array's RTL.

ARRAY_TESTS := $(BUILD)/tests/array
NEEDS_test_array_lockstep += $(BUILD)/simulators/tiny_array.so

$(ARRAY_TESTS)/test_array_lockstep: $(call objects,tests/cosim/rig.c tests/array/array_rig.c)
