#!/bin/sh
# Runs the file tests, and the networks, with every dependency at the lowest version that pyproject.toml allows.
set -eu

cd "$(dirname "$0")/.."
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

sed -n '/^dependencies/,/^]/s/^ *"\(.*\)>=\([^,"]*\).*/\1==\2/p' pyproject.toml >"$scratch/oldest.txt"
.venv/bin/python -m venv "$scratch/venv"
"$scratch/venv/bin/python" -m pip install --quiet --constraint "$scratch/oldest.txt" \
    . hypothesis pytest pytest-qt pytest-xdist
NUMBA_CACHE_DIR="$scratch/kernels" "$scratch/venv/bin/python" -m pytest --quiet --numprocesses 2 tests/files tests/vision/test_networks.py
