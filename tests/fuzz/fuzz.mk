# The libFuzzer targets, one for each parser.

FUZZ_TARGETS := lp mps matrix distances coordinates mtx json qs orlib dimacs scipy \
	qaplib tsplib qubo coo biqmac mqlib gset npz npy solution file
FUZZ_SECONDS ?= 40
FUZZ_SOURCES := tests/fuzz/fuzz.c tests/support/archive.c $(wildcard sw/base/*.c sw/problem/*.c) \
	$(filter-out %_write.c %/export.c,$(wildcard sw/io/*.c))

.PHONY: fuzz fuzzer $(FUZZ_TARGETS:%=fuzz-%)

fuzz: $(FUZZ_TARGETS:%=fuzz-%) ## fuzz each parser for FUZZ_SECONDS; fuzz-tsplib picks one

$(FUZZ_TARGETS:%=fuzz-%): fuzz-%: fuzzer $(BUILD)/kiln
	@tests/fuzz/run.sh $(BUILD)/kiln $(BUILD)/fuzz $* $(FUZZ_SECONDS)

fuzzer:
	@$(NEED) clang libclang-rt-dev unzip
	@$(MAKE) --no-print-directory BUILD=$(BUILD)/fuzz CC=clang \
		CFLAGS='$(SANITIZE_CFLAGS) -fsanitize=fuzzer' $(BUILD)/fuzz/fuzzer

$(BUILD)/fuzzer: $(call objects,$(FUZZ_SOURCES))
	@$(CC) $(CFLAGS) $^ $(LIB_LIBS) -o $@
