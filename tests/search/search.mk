$(addprefix $(BUILD)/tests/search/test_,shared hints guards): $(call objects,tests/permutation/problems.c)
THREADED_TESTS += tests/search/test_shared.c
SANITIZED_TESTS += tests/search/test_hints.c tests/search/test_guards.c
