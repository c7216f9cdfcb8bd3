"""Finds a model's equilibria with SymPy's solve, and with --eigenvalues the eigenvalues at each.

    sympy_analysis.py RATES.json [--eigenvalues]

RATES.json maps each compartment to its rate, with definitions written out.
"""
import json
import re
import sys

import sympy

rates = json.load(open(sys.argv[1]))
symbols = {}


def symbol(match):
    """Renames each name, so that none means something to Python or SymPy."""
    name = match[0]
    symbols.setdefault(f"_{name}", sympy.Symbol(name, nonnegative=True) if name in rates else sympy.Symbol(name, positive=True))
    return f"_{name}"


def read(text):
    return sympy.sympify(re.sub(r"\b[A-Za-z]\w*\b(?!\()", symbol, text), locals=symbols, rational=True)


states = [read(name) for name in rates]
equations = sympy.Matrix([read(rate) for rate in rates.values()])
for point in sympy.solve(equations, states, dict=True):
    print(point)
    if "--eigenvalues" in sys.argv:
        print(equations.jacobian(states).subs(point).applyfunc(sympy.simplify).eigenvals())
