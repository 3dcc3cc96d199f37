"""Fast individual-based simulation of infection in hospitals.

>>> import hospsim
>>> print(hospsim.run("england"))
"""

from typing import TYPE_CHECKING, Any

from ._version import VERSION as __version__
from .errors import InputError, InputWarning

if TYPE_CHECKING:
    from .api import (
        Results,
        Scenario,
        calibrate,
        compare,
        forecast,
        load,
        open_results,
        optimise,
        run,
        sensitivity,
        sweep,
    )

__all__ = [
    "InputError",
    "InputWarning",
    "Results",
    "Scenario",
    "__version__",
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


if not TYPE_CHECKING:  # An editor that saw this would accept any misspelt name.

    def __getattr__(name: str) -> Any:
        """The API loads on first use, so that `hospsim --help` is quick."""
        if name not in __all__:
            raise AttributeError(f"module 'hospsim' has no attribute '{name}'")
        from . import api

        return getattr(api, name)


def __dir__() -> list[str]:
    return __all__
