"""Medians and intervals across replicates."""

import pandas as pd

from .folder import Folder, has_table
from .headlines import HEADLINES, TOTALS, Headlines
from .parts import runs_done

INTERVAL = (0.025, 0.975)


def standard_error(values: pd.Series) -> float:
    """Of the mean: its Monte Carlo error."""
    return values.std() / values.count() ** 0.5 if values.count() > 1 else float("nan")


def model_of(folder: Folder) -> str:
    return folder.manifest["scenarios"][0]["settings"]["model"]


def headlines_of(folder: Folder) -> Headlines:
    return HEADLINES[model_of(folder)]


def with_totals(summary: pd.DataFrame) -> pd.DataFrame:
    totals = {name: list(parts) for name, parts in TOTALS.items() if set(parts) <= set(summary.columns)}
    return summary.assign(**{name: summary[parts].sum(axis=1) for name, parts in totals.items()})


def by_scenario(folder: Folder) -> dict[str, pd.DataFrame]:
    """Each scenario's summary, indexed by replicate."""
    runs = with_totals(folder.summary).groupby("scenario", sort=False)
    return {str(name): table.set_index("replicate") for name, table in runs}


def overview(folder: Folder) -> pd.DataFrame:
    """A row for each scenario and headline outcome. The interval holds 95% of replicates."""
    rows = []
    for scenario, runs in by_scenario(folder).items():
        for headline in headlines_of(folder).overview:
            values = runs[headline.column]
            low, high = values.quantile(list(INTERVAL))
            rows.append((scenario, headline.column, values.median(), low, high, values.mean(), values.sem()))
    columns = ["scenario", "outcome", "median", "low", "high", "mean", "monte_carlo_error"]
    return pd.DataFrame(rows, columns=columns)


def positivity(positives: pd.Series, tests: pd.Series) -> pd.DataFrame:
    """The share of tests that are positive, with its 95% beta-binomial interval from a flat prior."""
    from scipy.special import betaincinv

    low, high = (betaincinv(positives + 1, tests - positives + 1, tail) for tail in INTERVAL)
    table = pd.DataFrame({"positivity": positives / tests, "low": low, "high": high}).where(tests > 0)
    return table.assign(tests=tests, positives=positives)


def pooled_positivity(folder: Folder, by_date: bool = False) -> pd.DataFrame:
    """Of all the tests in each scenario's replicates together (as Pham et al. 2021), or of each day's."""
    counts, keys = [*TOTALS["tests"], "positive_tests"], ["scenario", *(["date"] if by_date else [])]
    table = folder.table("daily", keys + counts) if by_date else folder.summary
    totals = with_totals(table.groupby(keys, sort=False)[counts].sum())
    return positivity(totals["positive_tests"], totals["tests"]).reset_index()


def cautions(folder: Folder) -> list[str]:
    """What a reader must know before trusting the figures."""
    found: list[str] = []
    if not has_table(folder, "summary"):
        return found
    if not folder.complete:
        found.append(f"Unfinished: {runs_done(folder.path):,} of {folder.manifest['runs']:,} runs are here.")
    if model_of(folder) == "hospital":
        away = folder.table("summary", ["covid_turned_away"])["covid_turned_away"]
        if away.any():
            found.append(
                f"The hospital was full in {(away > 0).sum():,} of {len(away):,} runs, where on average "
                f"{away[away > 0].mean():,.0f} COVID patients found no bed (column covid_turned_away)."
            )
    return found
