name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

env:
  NUMBA_CACHE_DIR: ${{ github.workspace }}/.numba_cache

jobs:
  everything:
    name: Lint, manual, wheel and tests
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - uses: actions/cache@v4
        with:
          path: ${{ env.NUMBA_CACHE_DIR }}
          key: numba-${{ runner.os }}-3.11-${{ hashFiles('nashload/**/*.py', 'pyproject.toml') }}
          restore-keys: numba-${{ runner.os }}-3.11-
      - run: .ci/run

  tests:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
        python: ["3.11", "3.13"]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
          cache: pip
      - uses: actions/cache@v4
        with:
          path: ${{ env.NUMBA_CACHE_DIR }}
          key: numba-${{ runner.os }}-${{ matrix.python }}-${{ hashFiles('nashload/**/*.py', 'pyproject.toml') }}
          restore-keys: numba-${{ runner.os }}-${{ matrix.python }}-
      - run: python -m pip install --editable ".[test,dask,dashboard]"
      - run: nashload run
      - run: python -m pytest -n auto
