"""Time SciPy's LSODA over a year, at the error of a final state that is given.

Usage: lsoda.py mrsa|eight VALUE...

Prints that state's largest relative error; LSODA's tolerance and its error; and
the least nanoseconds through solve_ivp and through odeint. The tolerance is the
tightest half-decade before LSODA becomes the more exact, so the doubt is in its favour.
"""

import sys
import time

import numpy as np
from scipy.integrate import odeint, solve_ivp


def mrsa(t, y):
    H, C = y
    S = 400 - C - H
    return [0.4 / 400 * S * H - 0.3 * H, 0.45 / 400 * S * C - (1 / 7 + 0.1) * C]


def eight(t, y):
    S, E, P, A, I, H, R, _ = y
    force = 0.4 * (I + 0.5 * A + 0.8 * P) / 1e6
    return [
        R / 180 - force * S,
        force * S - E / 3,
        0.6 / 3 * E - P / 2,
        0.4 / 3 * E - A / 6,
        P / 2 - (1 / 6 + 0.02) * I,
        0.02 * I - 0.11 * H,
        (A + I) / 6 + 0.1 * H - R / 180,
        0.01 * H,
    ]


# The absolute tolerances lie below every value that matters: H falls to 1e-13 in the MRSA model.
rates, start, atol = {"mrsa": (mrsa, [1, 1], 1e-30), "eight": (eight, [999990, 10] + [0] * 6, 1e-12)}[sys.argv[1]]
exact = solve_ivp(rates, (0, 365), start, "DOP853", rtol=3e-14, atol=1e-30, first_step=1e-4, max_step=0.25).y[:, -1]


def error(state):
    return np.abs(np.array(state, dtype=float) / exact - 1).max()


def by_solve_ivp(rtol):
    return solve_ivp(rates, (0, 365), start, "LSODA", rtol=rtol, atol=atol).y[:, -1]


def by_odeint(rtol):
    return odeint(rates, start, [0, 365], tfirst=True, rtol=rtol, atol=atol, mxstep=10**6)[-1]


def nanoseconds(run, rtol):
    before = time.thread_time_ns()
    run(rtol)
    return time.thread_time_ns() - before


goal, rtol = error(sys.argv[2:]), 1e-6
while rtol > 1e-13 and error(by_solve_ivp(rtol / 10**0.5)) > goal:
    rtol /= 10**0.5
times = [min(nanoseconds(run, rtol) for _ in range(30)) for run in (by_solve_ivp, by_odeint)]
print(goal, rtol, error(by_solve_ivp(rtol)), *times)
