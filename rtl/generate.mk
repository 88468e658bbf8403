# What is generated from the register map and the configurations. The generated files are committed,
# so that the RTL and the driver can be used without this Makefile.

GENERATE := $(BUILD)/generate
GENERATED := include/kiln/registers.h rtl/kiln_registers.vh rtl/kiln_configs.vh rtl/kiln_tables.vh \
	docs/registers.md docs/hardware.md kiln.core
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

# FuseSoC takes no wildcards, so its list of the core's files is rewritten.
$(BUILD)/generated/kiln.core: kiln.core $(CORE_RTL) rtl/engines.def
	@mkdir -p $(@D)
	@{ sed '/- rtl\/kiln_top.v/,$$d' $<; printf '      - %s\n' $(CORE_RTL); echo; sed -n '/^  wrappers:/,$$p' $<; } >$@

generate: $(addprefix $(BUILD)/generated/,$(GENERATED)) ## rewrite what comes from rtl/*.def
	@for file in $(GENERATED); do cmp -s $(BUILD)/generated/$$file $$file || cp -v $(BUILD)/generated/$$file $$file; done

lint-generated: $(addprefix $(BUILD)/generated/,$(GENERATED))
	@for file in $(GENERATED); do diff -u $$file $(BUILD)/generated/$$file || { echo "run: make generate"; exit 1; }; done
