#!/bin/sh
# Times the influenza fit against SciPy, both as whole processes.
# Usage, from the top of the checkout: bench/fit/run.sh ./epic
# Needs hyperfine, and SciPy for $PYTHON.
set -eu
hyperfine -N --warmup 2 --runs 30 \
	"$1 fit examples/sir.epi examples/influenza.csv --estimate r,a --observe in_bed=I" \
	"${PYTHON:-python3} bench/fit/scipy_fit.py examples/influenza.csv"
