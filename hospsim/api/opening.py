"""The public functions that read a scenario or a result, and run nothing."""

import os
from collections.abc import Mapping
from typing import Any

import pandas as pd

from ..errors import InputError
from ..paths import user_path
from ..results.manifest import Experiment, is_manifest, read_manifest
from ..scenario.loading import load_scenario
from ..scenario.scenario import Scenario
from ..scenario.sources.documents import DEFAULT_PRESET, flatten, nest
from .arguments import Admissions, PathName, ScenarioSource, by_key, table_name, with_plain_values
from .results import Results


@with_plain_values
def load(
    source: ScenarioSource = DEFAULT_PRESET,
    changes: Mapping[str, Any] | pd.Series | None = None,
    *,
    admissions: Admissions | None = None,
    beds: float | None = None,
) -> Scenario:
    """Read a scenario, change some of its keys, and check it.

    Args:
        source: A preset's name, a TOML or XML file, a result's `manifest.json` (for its first scenario), or a
            scenario that is already loaded.
        changes: Keys and their values, such as `{"staff.count": 6000}`. The key `wards` takes a ward list as
            a file or a DataFrame. Keys such as `admissions.column` and `admissions.where` choose among the
            columns and rows of the admissions.
        admissions: Your own admissions, as a file, a DataFrame or a Series, whose dates may be in the index.
            For several pathogens, give a table with a column for each, or a dictionary such as
            `{"flu": frame}`. A pathogen that is left out keeps its shipped season.
        beds: The beds of the hospital or region that the admissions were counted in. They turn the counts
            into admissions per bed. The size of the simulated hospital is set by `wards`.

    Returns:
        The scenario, which every other function takes.

    Raises:
        InputError: A key, a value or a table cannot be used.

    Examples:
        >>> london = hospsim.load("england", {"region": "London", "staff.count": 6000})
    """
    if not isinstance(source, str | os.PathLike | Scenario):
        raise InputError(f"A scenario is a preset's name, a file or what `load` returns; not {source!r}.")
    given = _with_wave(by_key("changes", changes), admissions, beds)
    if not isinstance(source, Scenario):
        if not is_manifest(source):
            return load_scenario(source, given)
        source = Experiment.from_json(manifest_of_runs(source)).scenarios[0]
    return source.changed(given) if given else source


@with_plain_values
def open_results(path: PathName, prices: Mapping[str, Any] | pd.Series | PathName | None = None) -> Results:
    """Open a result folder, finished or not.

    Args:
        path: The folder, or its `manifest.json`.
        prices: Other prices, as a dictionary such as `{"bed_day": 600}`, a Series or a TOML file. Costs are
            then worked out anew from the stored counts. Nothing is run, and the folder is not changed.

    Returns:
        The results. Those of an unfinished folder have the runs that were finished.

    Raises:
        InputError: The folder holds no result, or a price cannot be used.
    """
    return Results(path, prices)


def manifest_of_runs(path: PathName) -> dict[str, Any]:
    manifest = read_manifest(user_path(path))
    if manifest["kind"] == "forecast":
        raise InputError(f"'{path}' is of a forecast, which is made from its files. Use `hospsim forecast`.")
    return manifest


def _with_wave(changes: dict[str, Any], admissions: Admissions | None, beds: float | None) -> dict[str, Any]:
    tables = admissions if isinstance(admissions, Mapping) else {"": admissions}
    own: dict[str, Any] = {
        f"{pathogen}.admissions.file".lstrip("."): table_name("admissions", table)
        for pathogen, table in tables.items()
        if table is not None
    }
    own |= {} if beds is None else {"admissions.file_beds": beds}
    for name, value in flatten(nest(changes)) if own else ():
        if own.get(name, value) != value:
            argument = "beds" if name.endswith("beds") else "admissions"
            raise InputError(f"{argument} and changes give {name} two different values.")
    return changes | own
