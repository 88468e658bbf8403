# The paper's experiment, and its data.

CLI_LIBS += -lxxhash
HOST_PACKAGES += libxxhash-dev

DATA ?= $(BUILD)/data
PAPER_CELLS ?= $(BUILD)/paper/cells

.PHONY: paper paper-quick paper-manual widths-manual algorithms-manual data plot-packages study-test-packages

# The command links no plotting code; it calls gnuplot when it writes a report.
all: plot-packages

plot-packages:
	@$(NEED) gnuplot-nox

paper: $(BUILD)/kiln ## run or resume the paper's whole grid; DATA=DIR holds the instances
	@$(BUILD)/kiln paper "$(DATA)" -o $(BUILD)/paper --cells "$(PAPER_CELLS)" $(PAPER_OPTIONS)

paper-quick: $(BUILD)/kiln ## the same, on the instances of up to 256 variables
	@$(BUILD)/kiln paper "$(DATA)" --max-variables 256 -o $(BUILD)/paper-quick \
		--cells "$(PAPER_CELLS)" $(PAPER_OPTIONS)

paper-manual: $(BUILD)/kiln ## put the grid's finished cells into docs/results/paper.md
	@$(BUILD)/kiln paper "$(DATA)" --cells "$(PAPER_CELLS)" $(PAPER_OPTIONS) --stored | \
		sw/study/splice.sh docs/results/paper.md

widths-manual: $(BUILD)/kiln plot-packages ## measure and redraw docs/results/widths.md
	@$(NEED) jq
	@sw/study/widths.sh $(BUILD)/kiln "$(DATA)" $(BUILD)/widths $(PAPER_OPTIONS) >$(BUILD)/widths.md
	@sw/study/splice.sh docs/results/widths.md <$(BUILD)/widths.md
	@cp $(BUILD)/widths/widths.svg docs/results/widths.svg

algorithms-manual: $(BUILD)/kiln ## measure docs/results/algorithms.md
	@$(NEED) jq
	@sw/study/algorithms.sh $(BUILD)/kiln "$(DATA)" >$(BUILD)/algorithms.md
	@sw/study/splice.sh docs/results/algorithms.md <$(BUILD)/algorithms.md

data: $(BUILD)/kiln ## download the paper's instances into DATA (build/data), and check them
	@$(NEED) curl ca-certificates
	@sw/study/download.sh $(BUILD)/kiln "$(DATA)"

NEEDS_test_cells += study-test-packages
NEEDS_test_paper += study-test-packages

study-test-packages:
	@$(NEED) parallel curl
