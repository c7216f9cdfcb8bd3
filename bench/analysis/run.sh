#!/bin/sh
# Times epic analyze beside SymPy, both as whole processes. Needs Debian's python3-sympy.
# SymPy finds only the equilibria, and for MRSA their eigenvalues too.
set -eu
cd "$(dirname "$0")/../.."
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cp "${1:?usage: bench/run.sh analysis}" "$work/epic"
go build -o "$work/rates" ./bench/analysis/rates

/usr/bin/python3 - "$work" <<'PYTHON'
import subprocess
import sys
import time

work, limit = sys.argv[1], 30


def least(runs, *command):
    times = []
    for _ in range(runs):
        start = time.perf_counter()
        subprocess.run(command, stdout=subprocess.DEVNULL, check=True, timeout=limit if "sympy" in command[1] else None)
        times.append(time.perf_counter() - start)
    return min(times)


print(f"{'model':18}{'epic':>10}{'SymPy':>10}{'ratio':>8}")
for name in "mrsa hiv anderson seir_births dengue vaccine_backward tb_treatment covid".split():
    model = f"examples/{name}.epi"
    with open(f"{work}/rates.json", "w") as rates:
        subprocess.run([f"{work}/rates", model], stdout=rates, check=True)
    ours = least(30 if name == "mrsa" else 5, f"{work}/epic", "analyze", model)
    try:
        flags = ["--eigenvalues"] * (name == "mrsa")
        theirs = least(5 if name == "mrsa" else 1, "/usr/bin/python3", "bench/analysis/sympy_analysis.py", f"{work}/rates.json", *flags)
        print(f"{name:18}{1000 * ours:7.0f} ms{theirs:8.2f} s{theirs / ours:8.0f}", flush=True)
    except subprocess.TimeoutExpired:
        print(f"{name:18}{1000 * ours:7.0f} ms{f'> {limit} s':>10}", flush=True)
PYTHON
