"""The influenza fit as a SciPy user would write it: one start, from the model's own values."""
import sys

import numpy as np
from scipy.integrate import solve_ivp
from scipy.optimize import least_squares

rows = [line.split(",") for line in open(sys.argv[1]) if line[0].isdigit()]
days, in_bed = np.array(rows, dtype=float).T


def residuals(p):
    r, a = p
    rates = lambda t, y: [-r * y[0] * y[1], r * y[0] * y[1] - a * y[1], a * y[1]]
    return solve_ivp(rates, (0, days[-1]), [762, 1, 0], "LSODA", days, rtol=1e-8, atol=1e-8).y[1] - in_bed


fit = least_squares(residuals, [2.18e-3, 0.44], x_scale="jac")
print(*fit.x, 2 * fit.cost)
