import numpy as np
import pytest
from scipy import stats

from hospsim.models.hospital.curves import _PROBABILITIES, _prior_exposures
from hospsim.scenario.keys.distributions import Distribution

OFFSET = 0.5
CASES = [
    ({"family": "uniform", "low": 1, "high": 6}, stats.uniform(1 + OFFSET, 5)),
    ({"family": "normal", "mean": 3, "sd": 2}, stats.norm(3 + OFFSET, 2)),
    ({"family": "lognormal", "meanlog": 1, "sdlog": 0.6}, stats.lognorm(0.6, OFFSET, np.e)),
    ({"family": "gamma", "shape": 0.8, "rate": 0.25}, stats.gamma(0.8, OFFSET, 4)),
    ({"family": "weibull", "shape": 2.8, "scale": 3}, stats.weibull_min(2.8, OFFSET, 3)),
]


@pytest.mark.parametrize("limits", [{}, {"min": 2, "max": 5}], ids=["whole", "cut"])
@pytest.mark.parametrize(("stated", "scipys"), CASES, ids=[stated["family"] for stated, _ in CASES])
def test_quantiles_and_densities_are_scipys(stated, scipys, limits):
    ours = Distribution.model_validate(stated | limits | {"offset": OFFSET})
    ends, days = (limits.get("min", 0), limits.get("max", np.inf)), np.arange(0.01, 30, 0.1)
    low, high = scipys.cdf(ends)
    assert ours.quantiles(_PROBABILITIES) == pytest.approx(scipys.ppf(low + (high - low) * _PROBABILITIES))
    assert ours.density(days) == pytest.approx(
        scipys.pdf(days) * (days >= ends[0]) * (days <= ends[1]) / (high - low)
    )


@pytest.mark.parametrize(("events", "probability"), [(6, 0.6), (0, 0.5), (3, 0), (3, 1)])
def test_prior_exposures_are_binomial(events, probability):
    assert (
        _prior_exposures(events, probability).values == stats.binom(events, probability).ppf(_PROBABILITIES)
    ).all()
