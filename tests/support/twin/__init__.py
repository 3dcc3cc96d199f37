"""The slow twin: docs/engine.md in plain Python, with an object for each person and a draw for each risk.

It shares only the scenario with the engine, so agreement checks the thresholds, timers, tables and skips.
"""

from .contacts import KERNELS
from .hospital import Hospital


def simulate(scenario, seed):
    """The totals of one run, under the names of the engine's summary."""
    hospital = Hospital(scenario, seed)
    kernel = KERNELS[scenario.settings.contacts](hospital)
    for _ in range(scenario.settings.days * hospital.per_day):
        hospital.step(kernel)
    return hospital.totals
