SANITIZED_TESTS += tests/sweep/test_adaptive.c
