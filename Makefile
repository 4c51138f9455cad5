PYTHON ?= python3
BIN := .venv/bin
# uv installs in seconds. pip takes over where only pip knows how to reach the packages.
install = $(BIN)/uv pip install -q --python $(BIN)/python -e '$(1)' || $(BIN)/pip install -q -e '$(1)'

.PHONY: demo test lint docs

demo: .venv/base.done
	@$(BIN)/nx-fairim demo --report demo.html

test: .venv/dev.done
	$(BIN)/pytest -q -n 2

lint: .venv/dev.done
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

docs: .venv/dev.done
	$(BIN)/mkdocs build --strict --quiet

$(BIN)/uv:
	$(PYTHON) -m venv .venv
	$(BIN)/pip install -q uv

.venv/base.done: pyproject.toml | $(BIN)/uv
	$(call install,.)
	@touch $@

.venv/dev.done: pyproject.toml | $(BIN)/uv
	$(call install,.[dev])
	@touch $@
