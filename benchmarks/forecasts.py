"""Score `hospsim.forecast` on English Trusts, one to four weeks ahead, from origins all through a wave.

python -m benchmarks.forecasts DATA STUDY. DATA holds england/, with the files of benchmarks/trusts.py and
trust_onset_semisynthetic.csv, whose staff absence is real, and winter/trust_flu_beds_2022_23.csv.

development  the ten Trusts of benchmarks/trusts.py, on which the method was chosen
covid        the next twenty by the same rule
flu          every Trust that has a count of beds and reports any influenza

The origins are Sundays. Each Trust has every second one, or for influenza every third, and they take turns.
Scores are summed over Trusts, origins and weeks before they are divided. A forecast that is refused is named.
"""

import sys
import tempfile
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import hospsim
from hospsim.inference.forecast.scores import HIGH, LEVELS, LOW, flat_forecast, interval_score
from hospsim.inputs.streams import counts_events

from .trusts import largest_trusts, read_sitrep

_WEEKS = 4
_ONSET = "hospital_onset_8plus"
_COVID_ORIGINS = pd.date_range("2020-10-04", "2021-02-21", freq="7D")
_FLU_ORIGINS = pd.date_range("2022-11-27", "2023-03-05", freq="7D")
_Rows = Iterator[dict[str, Any]]


def _weeks(daily: pd.DataFrame, origin: pd.Timestamp) -> pd.DataFrame:
    """Whole weeks; number 1 is the seven days after the origin. Stocks are means, and counts sums."""
    by_week = daily.groupby(((pd.DatetimeIndex(daily.index) - origin).days + 6) // 7)
    totals = by_week.sum(min_count=7)
    return totals / [1 if counts_events(str(name)) else 7 for name in totals]


def _flat(weeks: pd.DataFrame, target: str) -> np.ndarray:
    return flat_forecast(weeks[target].loc[:0].dropna().to_numpy(), _WEEKS)


def _constant_ratio(weeks: pd.DataFrame, target: str) -> np.ndarray:
    """Each week's admissions times the ratio so far, with the spread of the weekly ratios."""
    past = weeks.loc[:0].dropna(subset=target).query("covid_admissions > 0")
    ratios = np.quantile(past[target] / past["covid_admissions"], LEVELS)
    ratios[LEVELS == 0.5] = past[target].sum() / past["covid_admissions"].sum()
    return np.outer(weeks["covid_admissions"].loc[1:_WEEKS], np.sort(ratios))


def _scored(task: str, hub: pd.DataFrame, weeks: pd.DataFrame, target: str, other: np.ndarray) -> _Rows:
    ours = hub[hub["target"] == target].pivot_table("value", "horizon", "output_type_id").to_numpy()
    for week, seen in weeks[target].loc[1:_WEEKS].dropna().items():
        own, theirs = ours[week - 1], other[week - 1]  # type: ignore[operator]
        yield {
            **{"task": f"{target}, {task}", "horizon": week, "origin": hub["reference_date"][0]},
            **{"score": float(interval_score(own, seen)), "other_score": float(interval_score(theirs, seen))},
            **{"held": own[LOW] <= seen <= own[HIGH], "other_held": theirs[LOW] <= seen <= theirs[HIGH]},
        }


def _forecast(preset: str, origin: pd.Timestamp, beds: float, **given: Any) -> pd.DataFrame:
    return hospsim.forecast(preset, beds=beds, from_date=origin, progress=False, **given).table("forecast")


def _covid(data: Path, scratch: Path, first: int, last: int) -> _Rows:
    sitrep = read_sitrep(data / "england")
    trusts = largest_trusts(data / "england", sitrep, last)[first:]
    absence = pd.read_csv(
        data / "england/trust_onset_semisynthetic.csv", parse_dates=["date"], index_col="date"
    )
    files = {"admissions": scratch / "admissions.csv", "observed": scratch / "observed.csv"}
    for turn, (code, beds) in enumerate(trusts["beds"].items()):
        print(code, end=" ", flush=True)
        own = sitrep[sitrep["trust_code"] == code].set_index("date")
        daily = own[["covid_beds", _ONSET]].assign(covid_admissions=own["new_cases_community"])
        daily["staff_absent"] = absence.loc[absence["trust_code"] == code, "staff_isolating_covid"]
        daily["covid_admissions"].dropna().to_csv(files["admissions"])
        daily.drop(columns="covid_admissions").to_csv(files["observed"])
        for origin in _COVID_ORIGINS[turn % 2 :: 2]:
            weeks = _weeks(daily, origin)
            hub = _forecast("england", origin, beds, given_admissions=True, **files)
            for target in ("covid_beds", _ONSET):
                yield from _scored("admissions given", hub, weeks, target, _constant_ratio(weeks, target))
            # Fewer replicates save time. Beds and admissions do not depend on their number.
            hub = _forecast("england", origin, beds, replicates=40, **files)
            for target in weeks.columns[weeks.loc[-1:0].notna().all()]:
                yield from _scored("ahead", hub, weeks, target, _flat(weeks, target))
            hub = _forecast("england", origin, beds, replicates=1, observed=files["observed"])
            yield from _scored("from beds alone", hub, weeks, "covid_beds", _flat(weeks, "covid_beds"))


def _flu(data: Path, scratch: Path) -> _Rows:
    sitrep = pd.read_csv(data / "winter/trust_flu_beds_2022_23.csv", parse_dates=["date"], index_col="date")
    beds = pd.read_csv(data / "england/trust_beds.csv", index_col="trust_code")["general_acute_beds"]
    peaks = sitrep.groupby("trust_code")["flu_beds"].max()
    for turn, code in enumerate(peaks.index[(peaks > 0) & (beds.reindex(peaks.index) > 0)]):
        print(code, end=" ", flush=True)
        daily = sitrep.loc[sitrep["trust_code"] == code, ["flu_beds"]]
        daily.to_csv(scratch / "beds.csv")
        for origin in _FLU_ORIGINS[turn % 3 :: 3]:
            try:
                hub = _forecast("flu", origin, beds[code], replicates=1, observed=scratch / "beds.csv")
            except hospsim.InputError as error:
                print(f"\nRefused from {origin.date()}: {error}")
                continue
            weeks = _weeks(daily, hub["reference_date"][0])
            yield from _scored("from beds alone", hub, weeks, "flu_beds", _flat(weeks, "flu_beds"))


def study(data: Path, name: str) -> pd.DataFrame:
    with tempfile.TemporaryDirectory() as scratch:
        if name == "flu":
            return pd.DataFrame(_flu(data, Path(scratch)))
        return pd.DataFrame(_covid(data, Path(scratch), *{"development": (0, 10), "covid": (10, 30)}[name]))


def summary(scored: pd.DataFrame, *keys: str) -> pd.DataFrame:
    groups = scored.groupby(["task", *keys])
    means = groups[["held", "other_held", "score", "other_score"]].mean()
    return means.assign(relative=means["score"] / means["other_score"], weeks=groups.size()).round(3)


if __name__ == "__main__":
    warnings.simplefilter("ignore", hospsim.InputWarning)
    found = study(Path(sys.argv[1]), sys.argv[2])
    found["month"] = found["origin"].dt.to_period("M")
    for by in (("month",), ("horizon",), ()):
        print("\n", summary(found, *by).to_string())
