"""A comparison whose policies share the baseline's start, against one that runs each from the first day."""

from collections.abc import Iterator
from functools import partial

import hospsim
from hospsim.errors import collecting
from hospsim.experiments import plans
from hospsim.experiments.simulator import Simulator
from hospsim.results.manifest import Experiment

from .timing import take_turns

_FROM_DECEMBER = tuple(f"{name}@2023-12-01.." for name in ("masks-universal", "rapid-tests", "screen-3d"))
_COMPARISONS = (
    ("masking", ("masks-universal", "masks-triggered", "no-staff-testing")),
    ("winter", _FROM_DECEMBER),
    ("flu", _FROM_DECEMBER),
    ("flu", ("masks-triggered",)),
)
_REPLICATES = 16


def _compare(experiment: Experiment, shares: bool) -> int:
    return len(Simulator(experiment, shares=shares).simulate(range(experiment.runs))["summary"])


def lines() -> Iterator[str]:
    for preset, policies in _COMPARISONS:
        with collecting(quiet=True):
            experiment = plans.compare(hospsim.load(preset), policies, _REPLICATES, 1, False)
        jobs = {"shared": partial(_compare, experiment, True), "apart": partial(_compare, experiment, False)}
        times = take_turns(jobs, 5)
        yield f"{preset}, {', '.join(policies)}: {times['shared'] / times['apart']:.0%} of the time"
