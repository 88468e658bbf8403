$(BUILD)/tests/search/test_shared: $(call objects,tests/permutation/problems.c)
THREADED_TESTS += tests/search/test_shared.c
