"""From what a user asks to vary to the points of a design."""

import math
import os
import re
from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError, collecting
from ..inputs.frames import as_pandas, hold, is_frame
from ..inputs.records import read_records
from ..paths import user_path
from ..scenario.design import IN_POLICY, Design, Range
from ..scenario.keys.checking import takes_whole_numbers
from ..scenario.keys.schemas import TOP_KEYS
from ..scenario.scenario import Scenario
from ..scenario.sources.documents import as_setting, parse_value
from ..scenario.sources.policies import Policy

MAX_POINTS = 1_000_000
_CHECKED_POINTS = 2000
_RANGE = re.compile(r"\s*(\S+?)\s*\.\.\s*(\S+?)\s*(:\s*log)?\s*")


def _is_whole(scenario: Scenario, name: str) -> bool:
    key = name.removeprefix(IN_POLICY)
    return takes_whole_numbers(Policy if key.startswith("trigger.") else type(scenario.settings), key)


def read_range(scenario: Scenario, name: str, text: Any) -> Range:
    match = _RANGE.fullmatch(text) if isinstance(text, str) else None
    try:
        low, high = map(float, match.group(1, 2) if match else ())
    except ValueError:
        raise InputError(f"{name}={text} is not a range. Write {name}=LOW..HIGH, or LOW..HIGH:log.") from None
    log = bool(match and match[3])
    if not -math.inf < low < high < math.inf or (log and low <= 0):
        raise InputError(f"{name}={text}: the first number must be below the second, and above 0 with :log.")
    whole = _is_whole(scenario, name)
    with collecting(quiet=True):
        for end in () if name.startswith(IN_POLICY) else (low, high):
            scenario.changed({name: int(end) if whole and end.is_integer() else end})
    return Range(low=low, high=high, log=log, whole=whole)


def _is_range(values: Any) -> bool:
    return isinstance(values, str) and ".." in values and "," not in values and "/" not in values


def _levels(name: str, given: Any) -> list[Any]:
    if isinstance(given, str):
        listed = parse_value(f"[{given}]")
        given = listed if isinstance(listed, list) else [parse_value(part) for part in given.split(",")]
    several = isinstance(given, Iterable) and getattr(given, "ndim", 1) == 1
    levels = [_plain(name, value) for value in (given if several else [given])]
    if not levels or "" in levels:
        raise InputError(f"A value of {name} is missing. Write {name}=A,B,C.")
    return levels


def _plain(name: str, value: Any) -> Any:
    value = value if type(value) in (int, float, str) else as_setting(name, value)
    if isinstance(value, float) and math.isnan(value):
        return None
    return value.isoformat() if isinstance(value, date) else value


def from_unit_cube(ranges: Mapping[str, Range], points: NDArray[np.float64]) -> list[tuple[Any, ...]]:
    columns = []
    for each, unit in zip(ranges.values(), points.T, strict=True):
        low, high = each.low, each.high + each.whole
        values = low * (high / low) ** unit if each.log else low + (high - low) * unit
        values = np.clip(values, each.low, each.high)
        columns.append((np.floor(values).astype(int) if each.whole else values).tolist())
    return list(zip(*columns, strict=True))


def latin_hypercube(dimensions: int, samples: int, rng: np.random.Generator) -> NDArray[np.float64]:
    """SciPy has this, but takes as long to import as fifty replicates take to run."""
    (own,) = rng.spawn(1)
    within = own.uniform(size=(samples, dimensions))
    slices = np.array([own.permutation(samples) + 1 for _ in range(dimensions)]).reshape(dimensions, samples)
    return (slices.T - within) / samples


def check_size(points: int, samples: int | None = None) -> None:
    if samples is not None and (not isinstance(samples, int) or samples < 1):
        raise InputError(f"samples must be a whole number, at least 1; not {samples!r}.")
    if points > MAX_POINTS:
        raise InputError(f"That design has {points:,} points; the limit is {MAX_POINTS:,}.")


def varied_design(scenario: Scenario, vary: Mapping[str, Any], samples: int | None, seed: int) -> Design:
    """Lists make a grid, and ranges a Latin hypercube; with both, each grid point has the whole hypercube."""
    ranges = {name: read_range(scenario, name, text) for name, text in vary.items() if _is_range(text)}
    grid = {name: _levels(name, values) for name, values in vary.items() if name not in ranges}
    if ranges and samples is None:
        raise InputError(f"{next(iter(ranges))} has a range, so say how many points to take with --samples.")
    if samples is not None and not ranges:
        raise InputError("--samples needs a range to sample, as in --vary KEY=LOW..HIGH.")
    check_size(math.prod(map(len, grid.values())) * (samples or 1), samples)
    sampled: list[tuple[Any, ...]] = [()]
    if samples:
        sampled = from_unit_cube(ranges, latin_hypercube(len(ranges), samples, np.random.default_rng(seed)))
    rows = tuple(levels + sample for levels in product(*grid.values()) for sample in sampled)
    return Design(
        method="latin-hypercube" if ranges else "grid", keys=(*grid, *ranges), rows=rows, ranges=ranges
    )


def design_records(table: Any, sheet: str | None) -> list[Any]:
    """From a file, a frame, or a list with a dictionary for each point."""
    if is_frame(table):
        return _frame_records(as_pandas(table, "design"), sheet)
    if isinstance(table, str | os.PathLike):
        return read_records(user_path(table), sheet=sheet)
    if not (isinstance(table, Sequence) and all(isinstance(record, Mapping) for record in table)):
        raise InputError("A design is a file, a DataFrame, or a list with a dictionary for each point.")
    return list(table)


def _frame_records(frame: Any, sheet: str | None) -> list[Any]:
    # An index is only the rows' labels, unless it is named as a key is.
    keys = [name for name in frame.index.names if "." in str(name) or name in TOP_KEYS]
    frame = frame.reset_index([name for name in keys if name not in frame]).reset_index(drop=True)
    nested = frame.map(lambda cell: isinstance(cell, Iterable) and not isinstance(cell, str))
    # A file can hold neither a list in a cell, nor a point that is all blank.
    if sheet is None and (nested.any(axis=None) or frame.isna().all(axis=1).any()):
        return frame.astype(object).where(frame.notna(), None).to_dict("records")
    return read_records(user_path(hold(frame, "design")), sheet=sheet)


def table_design(scenario: Scenario, records: Sequence[Mapping[str, Any]]) -> Design:
    if not records:
        raise InputError("The design has no rows.")
    check_size(len(records))
    keys = tuple(dict.fromkeys(name for record in records for name in record))
    whole = {name for name in keys if _is_whole(scenario, name)}

    def cell(name: str, value: Any) -> Any:
        return int(value) if name in whole and isinstance(value, float) and value.is_integer() else value

    rows = tuple(tuple(cell(name, _plain(name, record.get(name))) for name in keys) for record in records)
    return Design(method="table", keys=keys, rows=rows)


def sobol_design(
    scenario: Scenario, vary: Mapping[str, Any], samples: int, replicates: int, seed: int
) -> Design:
    """Saltelli's scheme, with the replicates' random numbers as one more factor.

    Each sample gives a point A, a point B, and A with each factor in turn taken from B.
    """
    from scipy.stats import qmc

    ranges = {name: read_range(scenario, name, text) for name, text in vary.items()}
    check_size(samples * (len(ranges) + 3), samples)
    if samples < 8 or samples & (samples - 1):
        nearest = max(8, 2 ** round(math.log2(samples)))
        raise InputError(f"Sobol indices need --samples to be a power of two, at least 8. Try {nearest}.")
    rng = np.random.default_rng(seed)
    cube = qmc.Sobol(2 * len(ranges), seed=rng).random(samples).reshape(samples, 2, -1)
    noise = rng.permutation(2 * samples).reshape(samples, 2, 1) * replicates
    a, b = np.concatenate([cube, noise], axis=2).transpose(1, 0, 2)[:, :, None]
    factors = len(ranges) + 1
    from_b = np.vstack([np.zeros(factors, bool), np.ones(factors, bool), np.eye(factors, dtype=bool)])
    points = np.where(from_b, b, a).reshape(-1, factors)
    return Design(
        method="sobol",
        keys=tuple(ranges),
        rows=tuple(from_unit_cube(ranges, points[:, :-1])),
        ranges=ranges,
        first_replicates=tuple(points[:, -1].astype(int).tolist()),
    )


def points_to_check(design: Design) -> list[int]:
    """All of a small design; of a large one, the first points and the extremes of each column."""
    points = set(range(min(len(design.rows), _CHECKED_POINTS if not design.ranges else 100)))
    for column in zip(*design.rows, strict=True):
        numbers = {value: point for point, value in enumerate(column) if type(value) in (int, float)}
        points |= {numbers[extreme(numbers)] for extreme in (min, max) if numbers}
        points |= {
            *{repr(v): point for point, v in enumerate(column) if type(v) not in (int, float)}.values()
        }
    return sorted(points)
