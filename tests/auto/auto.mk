# The tables of docs/results/automatic.md.

AUTO_PAPER := had12 had14 had16 had18 had20 rou12 rou15 rou20 tai40a tai40b \
	gr17 gr21 gr24 fri26 bayg29 bays29 dantzig42 berlin52 brazil58 st70
AUTO_OTHERS := nug12 chr12a tai12b dre15 esc16a lipa20a bur26a kra30b nug30 kra32 \
	ulysses16 br17 att48 bqp50-1 be100.1 be200.8.1 bqp250-1 bqp500-1 gka10d
AUTO_SEARCHES := had14 rou15 rou20 nug12 chr12a tai12b nug30 kra30b bur26a \
	gr17 gr21 gr24 fri26 bayg29 bays29 dantzig42 bqp250-1 bqp500-1

.PHONY: auto-tables

auto-tables: $(BUILD)/kiln | test-packages ## measure the automatic preset on DATA=DIR
	@BUILD=$(BUILD) tests/auto/measure.sh "$(DATA)" "$(AUTO_PAPER)" "--weight-bits 16" "--weight-bits 8"
	@echo
	@BUILD=$(BUILD) tests/auto/measure.sh "$(DATA)" "$(AUTO_OTHERS)" "--weight-bits 16"
	@echo
	@BUILD=$(BUILD) tests/auto/measure.sh "$(DATA)" "$(AUTO_SEARCHES)" "--weight-bits 16" \
		"--weight-bits 16 --search tempering"
