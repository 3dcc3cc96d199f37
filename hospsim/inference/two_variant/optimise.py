"""The mode of the mean-value posterior, by Fisher scoring with Levenberg-Marquardt damping."""

import numpy as np
from numpy.typing import NDArray

from ..workspace import Workspace
from .posterior import Posterior
from .tangent import Tangent, log_posterior, tangent_at, terms_at

_Array = NDArray[np.float64]
_MOST_STEPS = 100
_SLOW, _SETTLED = 0.5, 0.01  # gains in log posterior
_LEAPS = (-8, -4, -2, -1, 1, 2, 4, 8)  # standard deviations
_DAMPINGS = 10.0 ** np.arange(-1, 7)


def _step(posterior: Posterior, here: Tangent, work: Workspace) -> tuple[_Array, float]:
    """To the best of several dampings, each also bent to follow a curved valley (Transtrum et al. 2011)."""
    inverses = np.linalg.inv(here.precision + _DAMPINGS[:, None, None] * np.eye(len(here.scores)))
    inverses = np.concatenate([inverses, inverses[:1] / 2, inverses[:1] / 4])
    straight = here.scores + inverses @ here.slope
    found = terms_at(posterior, straight, work)
    bent = straight + np.einsum("kij,kj->ki", inverses, here.pull(straight, found))
    points = np.vstack([here.scores, straight, bent])
    heights = list(map(log_posterior, [here.terms, *found, *terms_at(posterior, bent, work)], points))
    return points[np.argmax(heights)], max(heights)


def _leap(posterior: Posterior, here: Tangent, work: Workspace) -> tuple[_Array, float]:
    """Each parameter far out, the others following. No slope shows a second, higher mode."""
    covariance = np.linalg.inv(here.precision)
    ridges = covariance / np.sqrt(np.diag(covariance))[:, None]
    points = np.vstack([here.scores, *(here.scores + length * ridges for length in _LEAPS)])
    heights = list(map(log_posterior, terms_at(posterior, points, work), points))
    return points[np.argmax(heights)], max(heights)


def find_mode(posterior: Posterior, work: Workspace) -> Tangent:
    name = f"{posterior.name}-mode"
    state = work.load(name) or {"scores": posterior.start(), "height": -np.inf, "steps": 0, "settled": False}
    while state["steps"] < _MOST_STEPS and not state["settled"]:
        here = tangent_at(posterior, state["scores"], work)
        scores, height = _step(posterior, here, work)
        if height - state["height"] < _SLOW:
            scores, height = max((scores, height), _leap(posterior, here, work), key=lambda each: each[1])
        settled = not height - state["height"] > _SETTLED
        state = {"scores": scores, "height": height, "steps": state["steps"] + 1, "settled": settled}
        work.save(name, state)
        if settled or state["steps"] % 10 == 1:
            work.runner.progress.say(f"Step {state['steps']}: log posterior {height:,.1f}")
    return tangent_at(posterior, state["scores"], work)
