#!/bin/sh
# Builds epic and runs every comparison, or those of the named folders.
# Usage: bench/run.sh [solvers fit …]
# Needs gcc and hyperfine, and SciPy and SymPy for $PYTHON, which is /usr/bin/python3 unless set.
set -eu
cd "$(dirname "$0")/.."
export PYTHON="${PYTHON:-/usr/bin/python3}"
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
go build -o "$work/epic" ./cmd/epic

if [ $# = 0 ]; then
	for script in bench/*/run.sh; do
		set -- "$@" "$(basename "$(dirname "$script")")"
	done
fi
status=0
for name; do
	printf '\n== %s (%s)\n' "$name" "$(uptime | sed 's/.*load/load/')"
	sh "bench/$name/run.sh" "$work/epic" || status=1
done
exit $status
