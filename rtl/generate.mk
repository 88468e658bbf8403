# The RTL's file list, and what is generated from the register map and the configurations. The
# generated files are committed, so that the RTL and the driver can be used without this Makefile.

CORE_RTL := rtl/kiln_top.v $(wildcard rtl/shared/*.v rtl/flip/*.v rtl/permutation/*.v)
CORE_HEADERS := $(wildcard rtl/*.vh)
CONFIGS := $(shell grep ^CONFIG rtl/configs.def | cut -d '"' -f 2)
GENERATE := $(BUILD)/generate
GENERATED := include/kiln/registers.h rtl/kiln_registers.vh rtl/kiln_configs.vh rtl/kiln_tables.vh \
	docs/registers.md docs/hardware.md
LINTS += lint-generated

.PHONY: generate lint-generated

$(GENERATE): $(call objects,sw/tools/generate.c sw/anneal/arithmetic.c)
	@$(CC) $(CFLAGS) $(LDFLAGS) $^ -o $@

$(BUILD)/generated/include/kiln/registers.h: $(GENERATE)
	@mkdir -p $(@D)
	@$(GENERATE) c >$@

$(BUILD)/generated/rtl/kiln_%.vh: $(GENERATE)
	@mkdir -p $(@D)
	@$(GENERATE) $* >$@

$(BUILD)/generated/docs/%.md: docs/%.md $(GENERATE)
	@mkdir -p $(@D)
	@$(GENERATE) manual <$< >$@

generate: $(addprefix $(BUILD)/generated/,$(GENERATED)) ## rewrite what comes from rtl/*.def
	@for file in $(GENERATED); do cmp -s $(BUILD)/generated/$$file $$file || cp -v $(BUILD)/generated/$$file $$file; done

lint-generated: $(addprefix $(BUILD)/generated/,$(GENERATED))
	@for file in $(GENERATED); do diff -u $$file $(BUILD)/generated/$$file || { echo "run: make generate"; exit 1; }; done
