# The simulators: one shared object for each named configuration. The command builds any other on
# first use, with the same script.

LIB_SOURCES += sim/harness.c sim/loader.c sim/waveform.c
KILN_CPPFLAGS += -I.
SIMULATOR_SOURCES := sim/build.sh sim/shim.cpp sim/simulator.h rtl/sources.sh rtl/flow/config.sh
SIMULATORS += $(BUILD)/simulators/icebreaker.so $(BUILD)/simulators/standard.so

.PHONY: simulator-packages simulators

all: simulators

.SECONDEXPANSION:
simulators: $$(SIMULATORS)

simulator-packages:
	@$(NEED) verilator g++

$(BUILD)/simulators/%.so: $(CORE_RTL) $(CORE_HEADERS) $(SIMULATOR_SOURCES) | simulator-packages
	@sim/build.sh $* $(@D)
	@touch $@
