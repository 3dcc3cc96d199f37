"""The slow twin: docs/engine.md and docs/controls.md in plain Python, with a draw for each risk.

It shares only the scenario with the engine, so agreement checks the thresholds, timers, tables and skips.
"""

from .hospital import Hospital


def simulate(scenario, seed):
    """The totals of one run, under the names of the engine's summary."""
    hospital = Hospital(scenario, seed)
    for _ in range(scenario.settings.days):
        hospital.pass_day()
    return hospital.totals
