PYTHON ?= python3
BIN := .venv/bin
export PATH := $(CURDIR)/$(BIN):$(PATH)
STRICT := -W --keep-going --all

.PHONY: book test lint pdf reproduce benchmark check-install pins

book: .venv/ready
	$(BIN)/python tools/execute_notebooks.py $(WITH)
	$(BIN)/jupyter-book build . $(STRICT)

test: lint
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -n 2 --dist loadscope notebooks/*.ipynb tests \
		--nbval --nbval-current-env --nbval-sanitize-with tests/book/nbval.cfg

lint: .venv/ready
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

pdf: .venv/ready
	LATEXMKOPTS="-interaction=nonstopmode -halt-on-error" $(BIN)/jupyter-book build . --builder pdflatex $(STRICT)

# Resumes if interrupted. The scratch folder goes at the end, so the next run starts afresh.
reproduce: .venv/ready
	$(BIN)/dfpfa run --profile book --out _build/reproduce
	cp _build/reproduce/*.nc dfpfa/published/
	rm -r _build/reproduce
	$(BIN)/python tools/readme_picture.py
	$(MAKE) book

benchmark: .venv/ready
	$(BIN)/python -m benchmarks.report

check-install: .venv/ready
	bash tools/check_install.sh

pins:
	(head -n 1 requirements.txt; uv pip compile -q --universal --all-extras --python-version 3.11 \
		--no-header --no-annotate pyproject.toml) > requirements.new
	mv requirements.new requirements.txt

.venv/ready: requirements.txt pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --no-deps --requirement requirements.txt
	$(BIN)/python -m pip install --quiet --no-deps --editable .
	touch $@
