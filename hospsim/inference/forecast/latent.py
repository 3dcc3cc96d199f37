"""Observations of a rate whose logarithm is a Gaussian process, by Laplace's approximation.

Several candidate models are fitted, and each supplies draws in proportion to its evidence.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import linalg, special

from ..series import WEEK

Array = NDArray[np.float64]
_MOST_STEPS = 40
_CLOSE = 0.01  # on the log scale


class Candidate(NamedTuple):
    """observed = response @ exp(process) + noise, where the noise's covariance may depend on the rate."""

    mean: Array
    covariance: Array
    response: Array
    noise: Callable[[Array], Array]


class _Fitted(NamedTuple):
    mode: Array
    explained: Array  # its square is what the observations take off the covariance
    log_evidence: float


def _fit(model: Candidate, observed: Array, mode: Array) -> _Fitted:
    """Gauss-Newton steps, of at most a factor of e (Rasmussen and Williams 2006, section 3.4)."""
    if not len(observed):
        return _Fitted(model.mean, np.zeros((0, len(mode))), 0.0)
    for _ in range(_MOST_STEPS):
        rate = np.exp(mode)
        slope = model.response * rate
        shared = slope @ model.covariance
        root = linalg.cholesky(shared @ slope.T + model.noise(rate), lower=True, check_finite=False)
        miss = observed - model.response @ rate + slope @ (mode - model.mean)
        surprise = linalg.solve_triangular(root, miss, lower=True, check_finite=False)
        weights = linalg.solve_triangular(root.T, surprise, check_finite=False)
        step = model.mean + weights @ shared - mode
        mode = mode + step / max(np.abs(step).max(), 1)
        if np.abs(step).max() < _CLOSE:
            break
    explained = linalg.solve_triangular(root, shared, lower=True, check_finite=False)
    return _Fitted(mode, explained, -surprise @ surprise / 2 - np.log(root.diagonal()).sum())


def draw_rates(
    candidates: Sequence[Candidate], observed: Array, count: int, rng: np.random.Generator
) -> tuple[Array, NDArray[np.intp]]:
    """Rates by draw and day, and the number of the candidate that each came from."""
    fits: list[_Fitted] = []
    for model in candidates:
        fits.append(_fit(model, observed, fits[-1].mode if fits else model.mean))
    chosen = rng.choice(len(fits), count, p=special.softmax([fit.log_evidence for fit in fits]))
    logs = np.empty((count, len(candidates[0].mean)))
    for number in np.unique(chosen):
        fit, own = fits[number], chosen == number
        covariance = candidates[number].covariance - fit.explained.T @ fit.explained
        root = linalg.cholesky(covariance + 1e-8 * np.eye(len(covariance)), lower=True)
        logs[own] = fit.mode + rng.standard_normal((own.sum(), len(root))) @ root.T
    return np.exp(logs), chosen


def random_walk(days: NDArray[np.int64], anchor: int, weekly_sd: float) -> Array:
    """The covariance of a walk that is zero on the day `anchor`, and wanders both before and after it."""
    away = np.abs(days - anchor)
    return weekly_sd**2 * (np.add.outer(away, away) - np.abs(np.subtract.outer(days, days))) / (2 * WEEK)
