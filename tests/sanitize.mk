# Tests under the sanitizers, each in a build folder of its own. `make test-all` runs SANITIZED_TESTS
# under AddressSanitizer and UndefinedBehaviorSanitizer, and THREADED_TESTS under ThreadSanitizer.

SANITIZED_TESTS += $(wildcard tests/io/test_*.c tests/unit/test_*.c) tests/io/test_commands.sh
THREADED_TESTS += tests/unit/test_solve.c tests/cli/test_threads.sh

SANITIZE_CFLAGS := -O1 -g1 -fsanitize=address,undefined,float-cast-overflow \
	-fno-sanitize-recover=all
SANITIZER_sanitize := CFLAGS='$(SANITIZE_CFLAGS)'
# The second is built by clang, so that both compilers' code is run.
SANITIZER_threads := CFLAGS='-O1 -g1 -fsanitize=thread' CC=clang

# By default a sanitizer exits with 1, which a test would take for an infeasible answer.
export ASAN_OPTIONS ?= exitcode=99
export UBSAN_OPTIONS ?= exitcode=99
export TSAN_OPTIONS ?= exitcode=99 halt_on_error=1

# $(call built_in,FOLDER,TEST-SOURCES)
built_in = $(addprefix $(BUILD)/$(1)/,$(sort $(2:%.c=%)))
make_in = $(MAKE) --no-print-directory BUILD=$(BUILD)/$(1) $(SANITIZER_$(1)) SANITIZED=1 \
	$(call built_in,$(1),$(2))

.PHONY: sanitize sanitize-programs threads-programs clang-packages

sanitize: | host-packages test-packages simulator-packages ## run every C test under ASan and UBSan
	+@$(call make_in,sanitize,$(wildcard tests/*/test_*.c))
	@KILN_HOME=$(CURDIR) BUILD=$(BUILD)/sanitize tests/run.sh $(call built_in,sanitize,$(wildcard tests/*/test_*.c))

clang-packages:
	@$(NEED) clang libclang-rt-dev

ifdef SANITIZED
# A script runs as it is, on this folder's command.
$(BUILD)/tests/%.sh: $(BUILD)/kiln
	@mkdir -p $(@D)
	@printf '#!/bin/sh\nBUILD=$(BUILD) exec tests/$*.sh\n' >$@
	@chmod +x $@
else
SLOW_TESTS += $(call built_in,sanitize,$(SANITIZED_TESTS)) $(call built_in,threads,$(THREADED_TESTS))

$(call built_in,sanitize,$(SANITIZED_TESTS)): sanitize-programs ;
$(call built_in,threads,$(THREADED_TESTS)): threads-programs ;

sanitize-programs: | host-packages test-packages
	+@$(call make_in,sanitize,$(SANITIZED_TESTS))

threads-programs: | host-packages test-packages clang-packages
	+@$(call make_in,threads,$(THREADED_TESTS))
endif
