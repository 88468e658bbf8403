$(BUILD)/tests/enumerate/test_every_state: $(call objects,tests/permutation/problems.c)
