"""The mode of the mean-value posterior, by Fisher scoring with Levenberg-Marquardt damping."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...experiments.executors import in_order
from ..workspace import Workspace
from .likelihood import Terms
from .posterior import Posterior

_Array = NDArray[np.float64]
_NUDGE = 1e-5
_MOST_STEPS = 80
_SETTLED = 0.02  # a gain in log posterior
_DAMPINGS = 10.0 ** np.arange(-1, 7)


class Mode(NamedTuple):
    scores: _Array
    precision: _Array
    log_posterior: float


def _log_posterior(terms: Terms, scores: _Array) -> float:
    return float(np.nan_to_num(terms.log_density.sum() - scores @ scores / 2, nan=-np.inf))


def _terms(posterior: Posterior, points: _Array, work: Workspace) -> list[Terms]:
    return list(in_order(work.runner.executor, Posterior.mean_terms, posterior, points))


def _slope_and_precision(posterior: Posterior, scores: _Array, work: Workspace) -> tuple[_Array, _Array]:
    here, *near = _terms(posterior, np.vstack([scores, scores + _NUDGE * np.eye(len(scores))]), work)
    slopes = np.array([each.log_density - here.log_density for each in near]) / _NUDGE
    jacobian = np.log(np.array([each.expected for each in near]) / here.expected) / _NUDGE
    # A dispersion moves no expected value; the variance of its slopes is its information.
    dispersions = np.where(jacobian.any(axis=1), 0, (slopes**2).sum(axis=1))
    precision = (jacobian * here.information) @ jacobian.T + np.diag(1 + dispersions)
    return slopes.sum(axis=1) - scores, precision


def _step(posterior: Posterior, scores: _Array, work: Workspace) -> Mode:
    """To the best of several dampings; the last candidate is to stay."""
    slope, precision = _slope_and_precision(posterior, scores, work)
    steps = [np.linalg.solve(precision + damping * np.eye(len(scores)), slope) for damping in _DAMPINGS]
    points = scores + np.array([*steps, steps[0] / 2, steps[0] / 4, 0 * scores])
    heights = list(map(_log_posterior, _terms(posterior, points, work), points))
    return Mode(points[np.argmax(heights)], precision, max(heights))


def find_mode(posterior: Posterior, work: Workspace) -> Mode:
    name = f"{posterior.name}-mode"
    state = work.load(name) or {"scores": posterior.start(), "log_posterior": -np.inf, "steps": 0}
    while state["steps"] < _MOST_STEPS and not state.get("settled"):
        mode = _step(posterior, state["scores"], work)
        settled = not mode.log_posterior - state["log_posterior"] > _SETTLED
        state = mode._asdict() | {"steps": state["steps"] + 1, "settled": settled}
        work.save(name, state)
        if settled or state["steps"] % 10 == 1:
            work.runner.progress.say(f"Step {state['steps']}: log posterior {mode.log_posterior:,.1f}")
    return Mode(state["scores"], state["precision"], float(state["log_posterior"]))
