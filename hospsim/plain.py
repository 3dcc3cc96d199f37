"""NumPy's and pandas' values as Python's own, which the checks expect and a manifest can hold."""

import sys
from collections.abc import Mapping
from datetime import datetime, time
from typing import Any


def plain(value: Any) -> Any:
    """Arrays become lists, and midnights dates, inside lists and mappings too. The rest is left as it is."""
    numpy = sys.modules.get("numpy")
    if numpy and isinstance(value, numpy.generic | numpy.ndarray):
        timed = value.dtype.kind == "M"  # With nanoseconds, a time would become a whole number.
        value = (value.astype("datetime64[us]") if timed else value).tolist()
    if isinstance(value, Mapping):
        return {plain(name): plain(each) for name, each in value.items()}
    if type(value) in (list, tuple):
        return type(value)(map(plain, value))
    if isinstance(value, datetime) and value == value and value.time() == time():  # NaT equals nothing.
        return value.date()
    return value
