SANITIZED_TESTS += tests/weighted/test_weighted.c
