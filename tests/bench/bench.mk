# The benchmarks of docs/results/benchmarks.md. A finished cell is kept, so a stopped run resumes.

BENCH_PARTS := a b c d threads e f g
ALL_BENCH_PARTS := $(BENCH_PARTS) array array-quality
BENCH_DATA = $(if $(filter file,$(origin DATA)),$(firstword $(wildcard ../shared/data) $(DATA)),$(DATA))
BENCH_RESULTS ?= $(BUILD)/bench
BENCH_SCALE ?= 1
BENCH_VENV := $(BUILD)/venv/bench
BENCH := $(BUILD)/tests/bench/bench
BENCH_SOURCES := $(filter-out tests/bench/test_%,$(wildcard tests/bench/*.c))

.PHONY: bench bench-manual bench-peers bench-penalty-qubos $(ALL_BENCH_PARTS:%=bench-%)

$(BENCH): $(call objects,$(BENCH_SOURCES) $(wildcard sw/study/*.c)) $(BUILD)/libkiln.a
	@mkdir -p $(@D)
	@echo "  LD  $@"
	@$(CC) $(CFLAGS) $(LDFLAGS) $^ $(CLI_LIBS) $(LIB_LIBS) -o $@

# One part at a time, also under -j: they would disturb each other's times.
bench: ## run or resume the benchmarks (bench-a to bench-g: one part); DATA=DIR holds the instances
	@$(MAKE) --no-print-directory -j1 --keep-going $(BENCH_PARTS:%=bench-%)

bench-a bench-b bench-c bench-f bench-g: bench-peers
bench-a bench-b bench-f bench-g: export BENCH_BIFURCATION = $(shell cat $(BENCH_VENV)/bifurcation.txt 2>/dev/null)
bench-f: bench-penalty-qubos

bench-penalty-qubos: bench-peers
	@$(BENCH_VENV)/bin/python tests/bench/penalties.py "$(BENCH_RESULTS)/made"

# The boards' clocks, and what the simulators are built from.
bench-e: export BENCH_MHZ_icebreaker = $(call setting_of,icebreaker,MHZ)
bench-e: export BENCH_MHZ_ulx3s = $(call setting_of,ulx3s,MHZ)
bench-e: export BENCH_MHZ_ulx3s_perm = $(or $(call setting_of,ulx3s_perm,MHZ),$(call setting_of,ulx3s,MHZ))
bench-e: export BENCH_RTL = $(shell cat $(CORE_RTL) $(CORE_HEADERS) $(SIMULATOR_SOURCES) | cksum)
bench-e: export KILN_SIMULATORS = $(BUILD)/simulators
BENCH_CONFIGS := $(shell grep -E '^CONFIG[^,]*, (FLIP|PERMUTATION),' rtl/configs.def | cut -d '"' -f 2)
bench-e: $(BENCH_CONFIGS:%=$(BUILD)/simulators/%.so)

bench-array: ## the array's projected times against the processor's, in about a minute
bench-array-quality: ## the array's ARPD beside that of single flips

bench-manual: plot-packages ## put the benchmarks' finished parts into docs/results/benchmarks.md
	@tests/bench/manual.sh "$(BENCH_RESULTS)"

bench-peers:
	@tests/bench/install_peers.sh $(BENCH_VENV)

$(ALL_BENCH_PARTS:%=bench-%): bench-%: $(BENCH)
	@mkdir -p "$(BENCH_RESULTS)"
	@$(BENCH) $* "$(BENCH_DATA)" "$(BENCH_RESULTS)" $(BUILD)/libkiln.a $(BENCH_VENV)/bin/python \
		$(BENCH_SCALE) $(BENCH_ONLY) >"$(BENCH_RESULTS)/$*.part"
	@mv "$(BENCH_RESULTS)/$*.part" "$(BENCH_RESULTS)/$*.md"
	@cat "$(BENCH_RESULTS)/$*.md"
	@echo

$(BUILD)/tests/bench/test_race: $(call objects,$(addprefix tests/bench/,bench.c estimates.c race.c))
