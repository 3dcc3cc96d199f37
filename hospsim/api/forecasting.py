"""The public function that forecasts."""

from collections.abc import Mapping
from dataclasses import asdict, replace
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..errors import InputError, collecting, unknown
from ..experiments.plans import DEFAULT_SEED, default
from ..inputs.choices import FILE_CHOICES, Choices, as_conditions
from ..inputs.sharing import shared_out
from ..paths import user_path
from ..scenario.keys.hospital import HospitalSettings
from ..scenario.sources.documents import DEFAULT_PRESET
from ..scenario.sources.named_policies import listed_policies
from .arguments import (
    Admissions,
    Conditions,
    PathName,
    Policies,
    ScenarioSource,
    Tables,
    table_name,
    table_paths,
    with_plain_values,
)
from .opening import load
from .results import Results
from .working import in_folder

if TYPE_CHECKING:
    from ..inference.forecast.request import Source

_REPLICATES = 200


@with_plain_values
def forecast(
    scenario: ScenarioSource = DEFAULT_PRESET,
    observed: Tables = (),
    *,
    admissions: Admissions | None = None,
    beds: float | None = None,
    from_date: date | str | None = None,
    weeks: int = 4,
    given_admissions: bool = False,
    backtest: int = 0,
    threshold: float | None = None,
    policies: Policies = (),
    area: str | None = None,
    column: str | None = None,
    date_column: str | None = None,
    date_order: str | None = None,
    sheet: str | None = None,
    where: Conditions = (),
    week_dates: str | None = None,
    replicates: int | None = None,
    seed: int | None = None,
    out: PathName | None = None,
    workers: int | None = None,
    scheduler: Any = None,
    progress: bool = True,
) -> Results:
    """Forecast a hospital's coming weeks from its recent admissions, its occupied beds, or both.

    Args:
        scenario: A preset's name, a scenario's file, or what `load` returns. It must be a hospital.
        observed: Occupied beds and other series, as a file, a DataFrame or a list of them. Each column is
            named after what it counts, such as `flu_beds`. A frame's dates may be in its index.
        admissions: A file or a DataFrame, or a dictionary with one for each pathogen. Without it, the
            scenario's own admissions are used, if you gave it any.
        beds: The size of the whole hospital or region.
        from_date: The last day to use; by default, the last day of admissions or beds.
        weeks: The weeks ahead, from 1 to 8.
        given_admissions: Take the coming weeks' admissions from the table too, instead of forecasting them.
        backtest: Make the forecasts of this many past weeks again, and score them in `table("backtest")`.
        threshold: Give the chance that cases fill more than this many beds, in `table("threshold")`.
        policies: Policies that would begin on the forecast's first day, in any form that `compare` takes.
            What they avert is in `table("effects")`.
        area: The hospital or region to take from tables that have several.
        column: The column of admissions, where a table has several.
        date_column: The column of dates, where a table has several.
        date_order: "dmy" or "mdy", where dates written as text could be either.
        sheet: The sheet to read, if the file is a workbook.
        where: The rows to keep, as `{"column": value}` or as "COLUMN=VALUE".
        week_dates: "first" or "last": the day of its week that a weekly row's date is.
        replicates: The runs of the hospital, each on its own path of admissions; 200 by default.
        seed: The seed of all random numbers; 1 by default.
        out: The folder to fill, or to go on with. Without it, the results are in a temporary folder.
        workers: Threads, or local processes; by default, one for each core.
        scheduler: A Dask client, its address, or "local", to run on a cluster.
        progress: Whether to show progress on standard error.

    Returns:
        Results whose `findings` have each week's median and 90% interval. `table("forecast")` has the
            quantiles in the forecast hubs' format.

    Raises:
        InputError: An argument cannot be used, or `out` holds a different experiment.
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
    files = table_paths("observed", observed)
    sources, of_observed = _sources(settings, admissions, files, choices)
    request = Request(
        loaded,
        sources,
        files,
        of_observed,
        settings.admissions.file_beds if beds is None else beds,  # type: ignore[arg-type]
        read_date("from", from_date),
        weeks,
        bool(given_admissions),
        backtest,
        threshold,
        listed_policies(policies),
        default(replicates, _REPLICATES),
        default(seed, DEFAULT_SEED),
    )
    work = Forecast(request)
    return in_folder(work.store, out, workers, scheduler, progress, check=work.make)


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
            path = user_path(table_name("admissions", named[name]))
            own, theirs = shared_out(choices, path, observed)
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
