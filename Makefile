# The entry points. Each area keeps its own rules in a .mk file beside its sources.

VERSION := $(shell sed -n 's/^\#define KILN_VERSION "\(.*\)"/\1/p' include/kiln/base.h)
BUILD ?= build
EXAMPLE := docs/examples/workshop9.dat
NEED := sw/scripts/need.sh

CFLAGS ?= -O2 -g
KILN_CPPFLAGS := -Iinclude -Isw -D_XOPEN_SOURCE=700
# Contraction is off so that the host chooses the same image and schedule on every processor.
KILN_CFLAGS := -std=c11 -Wall -Wextra -Wshadow -Wstrict-prototypes -pthread -fPIC \
	-fvisibility=hidden -ffp-contract=off
LIB_LIBS := -lcjson -lzip -lz -ldl -lm -pthread
CLI_LIBS :=
HOST_PACKAGES := gcc libc6-dev libcjson-dev libzip-dev zlib1g-dev

CLI_SOURCES := $(wildcard sw/cli/*.c sw/study/*.c sw/design/*.c)
LIB_SOURCES := $(filter-out $(CLI_SOURCES) sw/tools/% sw/python/%,$(wildcard sw/*/*.c sw/engines/*/*.c))
objects = $(patsubst %.c,$(BUILD)/obj/%.o,$(1))

# $(call announce,TEXT), in a recipe, prints TEXT the first time that it is reached.
announce = $(if $(findstring <$(1)>,$(announced)),:,$(eval announced += <$(1)>)echo '  $(1)')

# These goals use every core unless -j says otherwise. Measurements and `clean` must run alone.
PARALLEL_GOALS := all run install lint lint-% test test-% sanitize cosim cosim-% coverage
ifeq ($(MAKELEVEL)$(filter-out $(PARALLEL_GOALS),$(MAKECMDGOALS)),0)
MAKEFLAGS += -j$(shell nproc)
endif

.DEFAULT_GOAL := all
.DELETE_ON_ERROR:
.SECONDARY:
.PHONY: all run clean help host-packages

# tests/tests.mk lists what an area's .mk file may set. The last ones read what the areas have set.
LAST_RULES := tests/sanitize.mk tests/tests.mk tests/lint.mk
include $(filter-out $(LAST_RULES) $(BUILD)/% build/%,$(sort $(wildcard */*.mk */*/*.mk))) $(LAST_RULES)

all: $(BUILD)/kiln ## build the command, the library and the default simulators

run: $(BUILD)/kiln $(BUILD)/simulators/icebreaker.so ## solve an example on the Verilated RTL, in lockstep with the model
	$(BUILD)/kiln penalty $(EXAMPLE)
	@echo
	$(BUILD)/kiln solve $(EXAMPLE) --moves flip --backend cosim --config icebreaker

host-packages:
	@$(NEED) $(HOST_PACKAGES)

$(BUILD)/obj/%.o: %.c | host-packages
	@mkdir -p $(@D)
	@$(call announce,CC  $(BUILD)/obj)
	@$(CC) $(KILN_CPPFLAGS) $(CPPFLAGS) $(KILN_CFLAGS) $(CFLAGS) -MMD -MP -c $< -o $@

$(BUILD)/libkiln.a: $(call objects,$(LIB_SOURCES))
	@rm -f $@
	@$(AR) rcs $@ $^

$(BUILD)/kiln: $(call objects,$(CLI_SOURCES)) $(BUILD)/libkiln.a
	@echo "  LD  $@"
	@$(CC) $(CFLAGS) $(LDFLAGS) $^ $(CLI_LIBS) $(LIB_LIBS) -o $@

clean: ## remove all output
	rm -rf $(BUILD)

help: ## list these targets
	@sed -n 's/^\([a-z0-9-]*\):.* ## /\1\t/p' $(filter-out %.d,$(MAKEFILE_LIST)) | sort | expand -t 18

-include $(shell find $(BUILD)/obj $(BUILD)/tidy -name '*.d' 2>/dev/null)

# V=1 shows every command.
ifeq ($(V),1)
.SHELLFLAGS := -xc
endif
