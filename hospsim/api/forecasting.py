"""The public function that forecasts."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import asdict, replace
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ..errors import InputError, collecting, unknown
from ..experiments.plans import DEFAULT_SEED, default
from ..inputs.choices import FILE_CHOICES, Choices, as_conditions
from ..inputs.sharing import shared_out
from ..paths import user_path
from ..scenario.keys.hospital import HospitalSettings
from ..scenario.sources.documents import DEFAULT_PRESET
from .functions import _in_folder, _Path, _Source, _Texts, _texts, load
from .results import Results

if TYPE_CHECKING:
    from ..inference.forecast.request import Source

_REPLICATES = 200


def forecast(
    scenario: _Source = DEFAULT_PRESET,
    observed: _Texts = (),
    *,
    admissions: _Path | Mapping[str, _Path] | None = None,
    beds: float | None = None,
    from_date: date | str | None = None,
    weeks: int = 4,
    given_admissions: bool = False,
    backtest: int = 0,
    threshold: float | None = None,
    policies: _Texts = (),
    area: str | None = None,
    column: str | None = None,
    date_column: str | None = None,
    date_order: str | None = None,
    sheet: str | None = None,
    where: str | Iterable[str] | Mapping[str, Any] = (),
    week_dates: str | None = None,
    replicates: int | None = None,
    seed: int | None = None,
    out: _Path | None = None,
    workers: int | None = None,
    scheduler: Any = None,
    progress: bool = True,
) -> Results:
    """The coming weeks in a hospital of `beds` beds, from its `admissions`, its `observed` beds, or both.

    `admissions` is a file, or a file for each pathogen; without it, the scenario's own is used. Nothing after
    `from_date` is used, except admissions if they are given. `table("forecast")` has the quantiles in the
    forecast hubs' format, and `findings` each week's median and 90% interval.
    """
    from ..inference.forecast.folder import Forecast
    from ..inference.forecast.request import Request
    from ..inference.request import read_date

    with collecting(quiet=True):  # Those about the scenario's own wave do not apply, and the rest come later.
        loaded = load(scenario)
    if not isinstance(settings := loaded.settings, HospitalSettings):
        raise InputError(
            f"{loaded.source} is a community model, and a forecast is of a hospital, such as flu."
        )
    choices = Choices(area, column, date_column, date_order, sheet, as_conditions(where), week_dates)
    files = tuple(map(_file, [observed] if not isinstance(observed, list | tuple) else observed))
    sources, of_observed = _sources(settings, admissions, files, choices)
    request = Request(
        loaded,
        sources,
        files,
        of_observed,
        settings.admissions.file_beds if beds is None else _plain(beds),  # type: ignore[arg-type]
        read_date("from", from_date),
        _plain(weeks),
        bool(given_admissions),
        _plain(backtest),
        _plain(threshold),
        _texts(policies),
        _plain(default(replicates, _REPLICATES)),
        _plain(default(seed, DEFAULT_SEED)),
    )
    work = Forecast(request)
    return _in_folder(work.store, out, workers, scheduler, progress, check=work.make)


def _plain(number: Any) -> Any:
    """A number taken from a frame is NumPy's, which a manifest cannot hold."""
    return number.item() if isinstance(number, np.generic) else number


def _file(given: Any) -> Path:
    if not isinstance(given, str | os.PathLike):
        raise InputError(f"A forecast reads its series from files, and not from a {type(given).__name__}.")
    return user_path(given)


def _sources(
    settings: HospitalSettings, admissions: Any, observed: tuple[Path, ...], choices: Choices
) -> tuple[dict[str, "Source"], Choices]:
    """Each pathogen's file of admissions, and the choices that are left for the observed files."""
    from ..inference.forecast.request import Source

    named = admissions if isinstance(admissions, Mapping) else dict.fromkeys(settings.pathogens, admissions)
    if others := [name for name in named if name not in settings.pathogens]:
        raise unknown("pathogen", others[0], settings.pathogens)
    sources, left = {}, choices
    for name in settings.pathogens:
        stated = settings.of(name).admissions
        if named.get(name) is not None:
            own, theirs = shared_out(choices, path := _file(named[name]), observed)
        elif stated.file:
            own, theirs = shared_out(choices, path := user_path(stated.file), observed)
            given = {key: value for key, value in asdict(own).items() if value}
            own = Choices(**stated.model_dump(include=set(FILE_CHOICES)) | given)
        else:
            continue
        sources[name] = Source(path, own)
        left = replace(theirs, where=tuple(each for each in theirs.where if each in left.where))
    if left.column:
        raise InputError("--column names a column of admissions: give --admissions too.")
    return sources, left
