$(BUILD)/tests/search/test_shared $(BUILD)/tests/search/test_hints: $(call objects,tests/permutation/problems.c)
THREADED_TESTS += tests/search/test_shared.c
SANITIZED_TESTS += tests/search/test_hints.c
