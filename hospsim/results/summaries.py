"""Medians and intervals across replicates."""

import pandas as pd

from .folder import Folder, read_pieces
from .headlines import HEADLINES, TOTALS, Headlines, hospital_headlines

INTERVAL = (0.025, 0.975)


def standard_error(values: pd.Series) -> float:
    """Of the mean: its Monte Carlo error."""
    return values.std() / values.count() ** 0.5 if values.count() > 1 else float("nan")


def model_of(folder: Folder) -> str:
    return folder.manifest["scenarios"][0]["settings"]["model"]


def headlines_of(folder: Folder) -> Headlines:
    settings = folder.manifest["scenarios"][0]["settings"]
    return hospital_headlines(settings) if settings["model"] == "hospital" else HEADLINES[settings["model"]]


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
    pieces = read_pieces(folder, "daily" if by_date else "summary", keys + counts)
    sums = (piece.to_pandas(date_as_object=False).groupby(keys, sort=False).sum() for piece in pieces)
    totals = with_totals(pd.concat(sums).groupby(keys, sort=False).sum())
    return positivity(totals["positive_tests"], totals["tests"]).reset_index()
