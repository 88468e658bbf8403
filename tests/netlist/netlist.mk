# Simulates the netlist that `make ice40` places and routes, with Yosys's models of the cells.

NETLIST := $(BUILD)/netlist
NETLIST_OBJECTS := $(call objects,tests/netlist/gates.c) $(BUILD)/libtest.a $(BUILD)/libkiln.a \
	$(BUILD)/simulators/runtime.a
SLOW_TESTS += tests/netlist/test_netlist.sh
NEEDS_test_netlist += $(NETLIST_OBJECTS) $(NETLIST)/gates.v

.PHONY: netlist

netlist: $(NETLIST)/board ## simulate the iCE40 netlist against the model; SIZE=256 fills its memories
	@$(if $(SIZE),KILN_NETLIST_SIZE=$(SIZE)) $<

# One net a bit, or Verilator would see loops through the carry chains' vectors.
$(NETLIST)/gates.v: $(ICE40)/netlist.json tests/netlist/pll_map.v
	@mkdir -p $(@D)
	@yosys -q -p 'read_json $<; techmap -map tests/netlist/pll_map.v; splitnets' \
		-p 'opt_clean -purge; rename -hide; write_verilog -noattr $@'

$(NETLIST)/board: $(NETLIST)/gates.v $(NETLIST_OBJECTS) sim/board.h sim/board_shim.cpp sim/board_build.sh
	@echo "  VERILATOR  $@"
	@sim/board_build.sh $(@D) "$$(cat $(ICE40)/clocks_per_bit)" \
		'$(NETLIST_OBJECTS) -lcmocka $(LIB_LIBS)' --top-module kiln_icebreaker --no-timing \
		-Wno-fatal -Wno-lint -Wno-style -Wno-TIMESCALEMOD -DNO_ICE40_DEFAULT_ASSIGNMENTS \
		"$$(dirname "$$(realpath "$$(command -v yosys)")")/../share/yosys/ice40/cells_sim.v" $<
