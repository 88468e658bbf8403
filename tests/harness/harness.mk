SLOW_TESTS += tests/harness/test_silent_command.sh
NEEDS_test_silent_command = $(call with_needs,$(filter %.sh,$(QUICK_TESTS)))
