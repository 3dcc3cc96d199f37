"""What `hospsim` exports. The command line calls these and adds nothing."""

from .forecasting import forecast
from .functions import calibrate, compare, load, open_results, optimise, run, sensitivity, sweep
from .results import Results

__all__ = [
    "Results",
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
