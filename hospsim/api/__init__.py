"""What `hospsim` exports. The command line calls these and adds nothing."""

from ..scenario.scenario import Scenario
from .calibrating import calibrate
from .experiments import compare, optimise, run, sensitivity, sweep
from .forecasting import forecast
from .opening import load, open_results
from .results import Results

__all__ = [
    "Results",
    "Scenario",
    "calibrate",
    "compare",
    "forecast",
    "load",
    "open_results",
    "optimise",
    "run",
    "sensitivity",
    "sweep",
]
