# Tests of the tests.

SLOW_TESTS += tests/harness/test_host_faults.sh tests/harness/test_silent_command.sh
NEEDS_test_host_faults = $(call with_needs,$(QUICK_TESTS))
NEEDS_test_silent_command = $(call with_needs,$(filter %.sh,$(QUICK_TESTS)))
