# The RTL's files and configurations.

CORE_RTL := $(shell rtl/sources.sh)
CORE_HEADERS := $(wildcard rtl/*.vh rtl/*/*.vh)
CONFIGS := $(shell grep ^CONFIG rtl/configs.def | cut -d '"' -f 2)
# $(call setting_of,CONFIG,PARAMETER) is empty if rtl/configs.def has no such SETTING.
setting_of = $(shell sed -n 's/^SETTING("$(1)", $(2), \([0-9]*\)).*/\1/p' rtl/configs.def)

# CONFIG= is a name or a file, whose path may start where `make -C` was typed. A file's output goes in
# a folder file-NAME, beside a copy of it that changes only when its settings do.
ifeq ($(filter-out $(CONFIGS),$(CONFIG)),)
CONFIG_NAME := $(CONFIG)
else
CONFIG_FILE := $(shell test -f "$(PWD)/$(CONFIG)" && echo "$(PWD)/")$(CONFIG)
CONFIG_NAME := file-$(shell basename "$(CONFIG)" .kiln | tr -c 'A-Za-z0-9_.\n-' _)
endif

.PHONY: always

$(BUILD)/%/config.kiln: always
	@text=$$(rtl/flow/config.sh "$(CONFIG_FILE)") && mkdir -p $(@D) && \
		{ echo "$$text" | cmp -s - $@ || echo "$$text" >$@; }

# $(call config_copy,FOLDER) is that copy, and $(call config_defines,FOLDER) gives it to the RTL in a
# recipe. Both are empty for a named configuration.
config_copy = $(if $(filter file-%,$(notdir $(1))),$(1)/config.kiln)
config_defines = $(if $(call config_copy,$(1)),$$(rtl/flow/config.sh $(1)/config.kiln --defines))
config_parameter = $(if $(call config_copy,$(1)),file,$(notdir $(1)))
