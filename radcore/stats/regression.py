"""Least squares: linear with its tests, ridge, Gauss-Newton, and folds to validate them in."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.linalg.lapack import dposv
from scipy.special import fdtrc, stdtrit

FOLDS = 5
_STEP = 1e-6  # relative change of a coefficient in a numerical derivative
_TOLERANCE = 1e-4  # relative fall in the squared error at which a fit has converged
_HALVINGS = 5
_DAMPING = 1e-9  # keeps collinear coefficients solvable, and is too small to move the others

Curve = Callable[[np.ndarray], np.ndarray]


@dataclass(frozen=True)
class Regression:
    """A multiple regression. The arrays have one value per predictor.

    A predictor's partial correlation and F test measure what it adds to all the others. Its
    simple F test is that of a regression on it alone.
    """

    intercept: float
    coefficients: np.ndarray
    partial_correlations: np.ndarray
    partial_f: np.ndarray
    partial_p: np.ndarray
    simple_f: np.ndarray
    simple_p: np.ndarray
    multiple_correlation: float
    f: float
    p: float


def multiple_regression(predictors: np.ndarray, observed: np.ndarray) -> Regression:
    """Regress on the columns of `predictors` (Viswanadham and Mascarenhas 1977, eqs. 4.1-4.25).

    Statistics that the data do not define, such as those of a constant column, are NaN.
    """
    count, width = predictors.shape
    freedom = count - width - 1
    x, y = predictors - predictors.mean(axis=0), observed - observed.mean()
    inverse = np.linalg.pinv(x.T @ x, hermitian=True)
    coefficients = inverse @ (x.T @ y)
    unexplained = np.sum((y - x @ coefficients) ** 2)
    with np.errstate(divide="ignore", invalid="ignore"):
        variance = unexplained / freedom
        partial_f = coefficients**2 / (variance * np.diag(inverse))
        f = (y @ y - unexplained) / width / variance
        r2 = (x.T @ y) ** 2 / (np.sum(x**2, axis=0) * (y @ y))
        simple_f = r2 / (1 - r2) * (count - 2)  # 4.22
        return Regression(
            intercept=observed.mean() - predictors.mean(axis=0) @ coefficients,
            coefficients=coefficients,
            partial_correlations=np.sign(coefficients) / np.sqrt(1 + freedom / partial_f),
            partial_f=partial_f,
            partial_p=fdtrc(1, freedom, partial_f),
            simple_f=simple_f,
            simple_p=fdtrc(1, count - 2, simple_f),
            multiple_correlation=np.sqrt(1 - unexplained / (y @ y)),
            f=f,
            p=fdtrc(width, freedom, f),
        )


def ridge(design: np.ndarray, observed: np.ndarray, penalty: float | np.ndarray) -> np.ndarray:
    """The b that minimises |design b − observed|² + Σ penalty b²."""
    return solve_ridge(design.T @ design, design.T @ observed, penalty)


def solve_ridge(
    gram: np.ndarray, moments: np.ndarray, penalty: float | np.ndarray, damping: float = _DAMPING
) -> np.ndarray:
    """Ridge regression from its normal equations: (gram + diag(penalty)) b = moments.

    `moments` may have a column for each of several targets. `damping` is the share of the diagonal
    that is added against rounding. A predictor that is always zero gets a zero coefficient.
    """
    normal = gram.astype(float, order="C")
    diagonal = normal.diagonal() * (1 + damping) + penalty
    diagonal[diagonal == 0] = 1
    normal.ravel()[:: len(normal) + 1] = diagonal
    _, solution, indefinite = dposv(normal, moments)
    return np.linalg.solve(normal, moments) if indefinite else solution


def linearise(curve: Curve, coefficients: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The curve's values, and their derivatives with a column for each coefficient."""
    values = curve(coefficients)
    steps = _STEP * np.where(coefficients == 0, 1, np.abs(coefficients))
    shifted = np.array([curve(moved) for moved in coefficients + np.diag(steps)])
    return values, (shifted - values).T / steps


def relative_penalty(start: np.ndarray, weight: float) -> np.ndarray:
    """Ridge penalties under which changing a coefficient by its own size costs `weight`.

    A coefficient that starts at zero has no size to go by, and is left free.
    """
    return np.divide(weight, start**2, out=np.zeros(len(start)), where=start != 0)


def gauss_newton(
    curve: Curve, start: np.ndarray, observed: np.ndarray, prior_weight: float = 0.0, steps: int = 5
) -> np.ndarray:
    """Coefficients that bring the curve nearest to `observed`, from a start that is roughly right.

    Changing a coefficient by its own starting size costs `prior_weight` in squared error. A step
    that makes matters worse is halved, so the result is never worse than the start.
    """
    penalty = relative_penalty(start, prior_weight)
    best = start

    def cost(values: np.ndarray, coefficients: np.ndarray) -> float:
        return np.sum((values - observed) ** 2) + penalty @ (coefficients - start) ** 2

    with np.errstate(all="ignore"):  # a trial step may leave the curve's domain
        for _ in range(steps):
            values, slopes = linearise(curve, best)
            target = observed - values + slopes @ (best - start)
            step = start + ridge(slopes, target, penalty) - best
            before = cost(values, best)
            trials = (best + step / 2**halvings for halvings in range(_HALVINGS))
            costs = ((trial, cost(curve(trial), trial)) for trial in trials)
            best, after = next((pair for pair in costs if pair[1] <= before), (best, before))
            if after >= before * (1 - _TOLERANCE):
                break
    return best


def confidence_margins(
    curve: Curve, coefficients: np.ndarray, observed: np.ndarray, level: float
) -> np.ndarray:
    """Half-widths of the asymptotic confidence intervals of least-squares coefficients."""
    values, slopes = linearise(curve, coefficients)
    freedom = len(observed) - len(coefficients)
    variance = np.sum((values - observed) ** 2) / freedom
    # Where the data leave a coefficient free, rounding decides the sign of its huge variance.
    errors = np.sqrt(
        variance * np.abs(np.linalg.pinv(slopes.T @ slopes, hermitian=True).diagonal())
    )
    return stdtrit(freedom, (1 + level) / 2) * errors


def blocked_folds(usable: np.ndarray, block: int) -> np.ndarray:
    """A fold for each usable step and −1 for the others.

    Runs of `block` usable steps are dealt to the folds in turn. Weather persists, so single steps
    drawn at random would each have a near copy among those fitted.
    """
    return np.where(usable, (np.cumsum(usable) - 1) // block % FOLDS, -1)
