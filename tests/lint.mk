# The linters. They find their files by name, so a new file is checked without being listed.

tree = $(sort $(shell find include sw sim rtl tests docs .ci -type f $(1) 2>/dev/null))
C_FILES = $(filter-out $(GENERATED),$(call tree,-name '*.[ch]' -o -name '*.cpp'))
LINT_VENV := $(BUILD)/venv/lint
LINTS += lint-links lint-layers lint-format lint-c lint-shell lint-python

.PHONY: lint format lint-links lint-layers lint-format lint-c lint-shell lint-python lint-packages

lint: $(LINTS) ## run every linter, and compile with -Werror under gcc and clang

lint-packages: host-packages test-packages
	@$(NEED) clang clang-format clang-tidy shellcheck

format: | lint-packages ## reformat the C sources
	@clang-format -i $(C_FILES)

lint-format: | lint-packages
	@clang-format --dry-run -Werror $(C_FILES)

lint-c: $(patsubst %,$(BUILD)/tidy/%.ok,$(call tree,-name '*.c'))

# gcc finds some faults only while it optimises. The analyser's default of 225,000 nodes a function
# takes five times as long.
LINT_CFLAGS = $(KILN_CPPFLAGS) -Itests $(KILN_CFLAGS) -Werror
ANALYSER_BUDGET := -Xclang -analyzer-config -Xclang max-nodes=30000

$(BUILD)/tidy/%.c.ok: %.c .clang-tidy | lint-packages
	@mkdir -p $(@D)
	@gcc $(LINT_CFLAGS) -O2 -MMD -MP -MT $@ -MF $(@:.ok=.d) -S $< -o /dev/null
	@clang $(LINT_CFLAGS) -fsyntax-only $<
	@clang-tidy --quiet $< -- $(LINT_CFLAGS) $(ANALYSER_BUDGET) >$@.log 2>&1 || { cat $@.log; exit 1; }
	@mv $@.log $@

lint-links:
	@sw/scripts/links.sh README.md $(call tree,-name '*.md')

lint-layers:
	@sw/scripts/layers.sh

lint-shell: | lint-packages
	@shellcheck -x .ci/run $(call tree,-name '*.sh')

lint-python:
	@sw/scripts/venv.sh $(LINT_VENV) tests/lint-requirements.txt
	@$(LINT_VENV)/bin/ruff check --quiet --no-cache --extend-select B,I,UP sw tests docs
	@$(LINT_VENV)/bin/ruff format --quiet --no-cache --check sw tests docs
	@$(LINT_VENV)/bin/mypy --cache-dir $(BUILD)/mypy --no-error-summary --ignore-missing-imports \
		--disallow-untyped-defs $(call tree,-name '*.py' ! -name 'test_*' ! -path '*/build/*')
