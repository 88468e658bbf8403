SLOW_TESTS += tests/formal/test_proofs.sh
NEEDS_test_proofs += formal-packages

.PHONY: formal formal-packages

formal: | formal-packages ## run the proofs; ENGINE_DEPTH= lengthens the bounded one
	@BUILD=$(BUILD) tests/run.sh tests/formal/test_proofs.sh

formal-packages: yosys-packages
	@$(NEED) z3
