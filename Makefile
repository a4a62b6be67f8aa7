NEW_ENOUGH := import sys; sys.exit(sys.version_info < (3, 11))
USABLE := import pip; $(NEW_ENOUGH)
CANDIDATES := python3.11 python3 python3.12 python3.13 python3.14
PYTHON ?= $(shell for name in $(CANDIDATES); do $$name -c "$(NEW_ENOUGH)" 2>/dev/null && echo $$name && exit; done; echo python3)
BIN := .venv/bin
INSTALLED_FROM := requirements.txt pyproject.toml $(wildcard hatch_build.py pricing/numerics/kernels/*) .venv/.made

.PHONY: run test test-quick lint bench wheel-check bytecode FORCE

run: .venv/.run bytecode
	$(BIN)/firmlens serve $(ARGS)

test: .venv/.dev bytecode
	$(BIN)/pytest --numprocesses 3 --dist loadgroup $(ARGS)

test-quick: .venv/.dev bytecode
	$(BIN)/pytest --numprocesses 2 --ignore tests/pages -m "not slow" $(ARGS)

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/.bench bytecode
	$(BIN)/python -m benchmarks $(ARGS)

wheel-check: .venv/.dev
	$(BIN)/python .ci/check_wheel.py

# As an installed copy has it. Where Python may not write its own, every process would compile the source again.
bytecode: .venv/.made
	@$(BIN)/python -m compileall -q components firmlens pages pricing

# A .venv that an old Python made, or that was left half made, is made again.
.venv/.made: $(if $(shell $(BIN)/python -c "$(USABLE)" 2>/dev/null && echo yes),,FORCE)
	@$(BIN)/python -c "$(USABLE)" 2>/dev/null || "$(PYTHON)" -c "$(NEW_ENOUGH)" 2>/dev/null || { \
		echo "Firmlens needs Python 3.11 or later, and found $$("$(PYTHON)" --version 2>&1 || echo none)."; \
		echo "Install one from python.org or your package manager, then: make run PYTHON=/path/to/python3.11"; \
		exit 1; } >&2
	@$(BIN)/python -c "$(USABLE)" 2>/dev/null || "$(PYTHON)" -m venv --clear .venv
	@touch $@

.venv/.run: $(INSTALLED_FROM)
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/.dev: $(INSTALLED_FROM)
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	touch $@ .venv/.run

.venv/.bench: $(INSTALLED_FROM)
	$(BIN)/python -m pip install --quiet --editable ".[bench]"
	touch $@ .venv/.dev .venv/.run
