"""The solver's peer: DISORT (Stamnes and others 1988), through nanodisort."""

import nanodisort
import numpy as np


def prepared(
    tau: np.ndarray,
    ssa: np.ndarray,
    moments: np.ndarray,
    mu0: float,
    albedo: float,
) -> nanodisort.BatchSolver:
    """A one-thread solver, ready to `solve()` for the fluxes at each level under a unit sun.

    `moments` are the phase function's, as (streams + 1, column, layer).
    """
    solver = nanodisort.BatchSolver(nthreads=1)
    columns, solver.nlyr = tau.shape
    solver.nstr = solver.nmom = len(moments) - 1
    solver.ntau = solver.nlyr + 1
    solver.usrtau = solver.usrang = False
    solver.lamber = solver.onlyfl = solver.quiet = True
    solver.umu0, solver.phi0 = mu0, 0.0
    solver.allocate(columns)
    solver.set_dtauc(np.ascontiguousarray(tau, float))
    solver.set_ssalb(np.ascontiguousarray(ssa, float))
    solver.set_pmom(np.asfortranarray(moments.transpose(0, 2, 1), float))
    solver.set_fbeam(np.full(columns, 1 / mu0))
    solver.set_albedo(np.full(columns, float(albedo)))
    return solver


def henyey_greenstein(asymmetry: np.ndarray, streams: int) -> np.ndarray:
    """The moments gⁿ of the Henyey-Greenstein phase function."""
    return asymmetry ** np.arange(streams + 1)[:, None, None]
