#!/bin/sh
# Times single runs and sweeps against C and SciPy.
# Usage, from the top of the checkout: bench/solvers/run.sh ./epic
# Needs gcc, and SciPy for $PYTHON.
set -eu
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
gcc -O2 -o "$work/rk4" bench/solvers/peers/rk4.c
go run ./bench/solvers -epic "$1" -c "$work/rk4" -python "${PYTHON:-python3}"
