"""What a region's chains say: accepted sets, diagnostics, and the fit beside the data."""

from datetime import timedelta
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...scenario.keys.two_variant import region_title
from ..diagnostics import converged, effective_size, split_r_hat
from ..workspace import Workspace
from .posterior import Posterior
from .tangent import terms_at

_Array = NDArray[np.float64]
_KEPT = 100
_PRIOR_SPAN = 3.29  # of the middle 90% of a standard normal


class Outcome(NamedTuple):
    accepted: pd.DataFrame
    parameters: pd.DataFrame
    observed: pd.DataFrame
    diagnostics: dict[str, Any]
    note: str


def outcome_of(posterior: Posterior, draws: _Array, work: Workspace) -> Outcome:
    pooled = draws.swapaxes(0, 1).reshape(-1, draws.shape[2])
    chains, steps = np.arange(min(_KEPT, len(pooled))) % len(draws), draws.shape[1]
    kept = draws[chains, np.linspace(0, steps - 1, len(chains)).round().astype(int)]
    parameters, observed = _parameters(posterior, draws, pooled), _observed(posterior, kept, work)
    worst = parameters["r_hat"].max()
    diagnostics: dict[str, Any] = {
        "acceptance": float(np.diff(draws, axis=1).any(axis=2).mean()),
        "largest_r_hat": float(worst) if np.isfinite(worst) else None,
        "smallest_effective_size": float(parameters["effective_size"].min()),
        "mixed": converged(draws),
        "steps_kept": steps,
    }
    note = f"{region_title(posterior.name)}: {_mixing(parameters, diagnostics)}"
    accepted = pd.DataFrame(map(posterior.values, kept))
    return Outcome(accepted, parameters, observed, diagnostics, note + _admissions(observed))


def _parameters(posterior: Posterior, draws: _Array, pooled: _Array) -> pd.DataFrame:
    """A parameter is constrained if its interval is under half its prior's, in normal scores."""
    scores = np.quantile(pooled, [0.05, 0.5, 0.95], axis=0)
    low, median, high = (list(posterior.values(each).values()) for each in scores)
    table = pd.DataFrame({"key": list(posterior.priors), "low": low, "median": median, "high": high})
    return table.assign(
        constrained=scores[2] - scores[0] < _PRIOR_SPAN / 2,
        r_hat=split_r_hat(draws),
        effective_size=effective_size(draws),
    )


def _observed(posterior: Posterior, kept: _Array, work: Workspace) -> pd.DataFrame:
    expected = [each.modelled for each in terms_at(posterior, kept, work)]
    low, median, high = np.quantile(expected, [0.05, 0.5, 0.95], axis=0)
    rows = [
        (region_title(posterior.name), stream.name, posterior.settings.start_date + timedelta(day), count)
        for stream in posterior.streams
        for day, count in zip(stream.days.tolist(), stream.counts, strict=True)
    ]
    table = pd.DataFrame(rows, columns=["region", "stream", "date", "observed"])
    return table.assign(low=low, median=median, high=high)


def _mixing(parameters: pd.DataFrame, diagnostics: dict[str, Any]) -> str:
    r_hat, size = parameters["r_hat"], parameters["effective_size"]
    acceptance, mixed = diagnostics["acceptance"], diagnostics["mixed"]
    return (
        f"{acceptance:.0%} of proposals accepted; "
        f"R-hat at most {r_hat.max():.2f} (median {r_hat.median():.2f}); "
        f"effective sample size at least {size.min():.0f} (median {size.median():.0f})."
    ) + ("" if mixed else " The chains have not mixed, so intervals may be too narrow.")


def _admissions(observed: pd.DataFrame) -> str:
    seen, fitted = observed.loc[observed["stream"] == "covid_admissions", ["observed", "median"]].sum()
    return f" Admissions: {fitted:,.0f} fitted, {seen:,.0f} observed." if seen else ""
