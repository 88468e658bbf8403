SANITIZED_TESTS += tests/weighted/test_weighted.c

# The peers are optional: only this target installs them.
PEER_SECONDS ?= 1.5

.PHONY: bench-constraints

bench-constraints: $(BUILD)/kiln ## models with rows against HiGHS, SCIP, CP-SAT and dwave-samplers; DATA=DIR holds lp/
	@sw/scripts/venv.sh $(BUILD)/venv/constraints tests/weighted/requirements.txt
	@OPENBLAS_NUM_THREADS=1 PYTHONPYCACHEPREFIX=$(BUILD)/pycache $(BUILD)/venv/constraints/bin/python \
		tests/weighted/bench_constraints.py $< "$(BENCH_DATA)/lp" $(PEER_SECONDS) $(INSTANCES)
