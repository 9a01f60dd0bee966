# This workflow has never been run: postproc has so far been tested on Linux only, by .ci/run.
name: tests

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [windows-latest, macos-latest, ubuntu-latest]
        python: ["3.11", "3.13"]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
          cache: pip
          cache-dependency-path: pyproject.toml
      - name: OpenGL, a Japanese font and CalculiX
        if: runner.os == 'Linux'
        run: |
          sudo apt-get update -qq
          sudo apt-get install -y -qq libegl1 libgl1-mesa-dri fonts-ipaexfont-gothic libblas3 liblapack3 calculix-ccx
      - name: Install, and check the sample
        run: python bootstrap.py sample
      - name: Run the tests
        run: python bootstrap.py test --numprocesses auto --dist loadfile
        env:
          # For the tests' own files. tests/test_windows.py runs postproc without it.
          PYTHONUTF8: "1"
