# Tests of the array's host software.

SANITIZED_TESTS += tests/array/test_kernels.c tests/array/test_origin.c
