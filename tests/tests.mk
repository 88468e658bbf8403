# Builds and runs the tests. Each tests/AREA/test_*.c is a cmocka program and each
# tests/AREA/test_*.sh a script; both print TAP, and are found by name. An area's .mk file may add to:
#
#   SLOW_TESTS       tests that only `make test-all` runs; name a C test as $(BUILD)/tests/AREA/test_NAME
#   NEEDS_test_NAME  what to build before that test runs, beyond `all`
#   SANITIZED_TESTS  test sources that `make test-all` runs again under ASan and UBSan
#   THREADED_TESTS   the same, under ThreadSanitizer
#   LINTS            targets of `make lint`

TEST_PROGRAMS := $(patsubst %.c,$(BUILD)/%,$(wildcard tests/*/test_*.c))
TEST_SUPPORT := $(wildcard tests/support/*.c)
QUICK_TESTS := $(filter-out $(SLOW_TESTS),$(wildcard tests/*/test_*.sh) $(TEST_PROGRAMS))

matching = $(strip $(foreach test,$(1),$(if $(findstring $(or $(ONLY),test),$(test)),$(test))))
with_needs = $(1) $(foreach test,$(1),$(NEEDS_$(basename $(notdir $(test)))))
run_tests = $(if $(1),,$(error no test's name contains '$(ONLY)'))BUILD=$(BUILD) tests/run.sh $(1)

FOR_TEST := $(or $(call matching,$(QUICK_TESTS)),$(call matching,$(SLOW_TESTS)))
FOR_TEST_ALL := $(call matching,$(SLOW_TESTS) $(if $(SLOW_ONLY),,$(QUICK_TESTS)))

.PHONY: test test-all test-packages

test: all $(call with_needs,$(FOR_TEST)) | test-packages ## run the quick tests, co-simulation among them; ONLY=word picks by file name
	@$(call run_tests,$(FOR_TEST))

test-all: all $(call with_needs,$(FOR_TEST_ALL)) | test-packages ## add synthesis, proofs, sanitizers and planted faults; SLOW_ONLY=1 runs just those
	@$(call run_tests,$(FOR_TEST_ALL))

test-packages:
	@$(NEED) libcmocka-dev jq

$(BUILD)/obj/tests/%.o: KILN_CPPFLAGS += -Itests
$(call objects,$(wildcard tests/*/*.c)): | test-packages

$(BUILD)/libtest.a: $(call objects,$(TEST_SUPPORT) $(wildcard sw/study/*.c))
	@rm -f $@
	@$(AR) rcs $@ $^

$(TEST_PROGRAMS): $(BUILD)/%: $(BUILD)/obj/%.o $(BUILD)/libtest.a $(BUILD)/libkiln.a
	@mkdir -p $(@D)
	@$(CC) $(CFLAGS) $(LDFLAGS) $(filter %.o,$^) $(filter %.a,$^) -lcmocka $(CLI_LIBS) $(LIB_LIBS) -o $@
