"""Fit ten Trusts on August to December 2020, then predict January to March 2021 from their admissions alone.

python -m benchmarks.trusts DATA OUT. DATA holds NHS England's weekly publication by Trust
(trust_sitrep_wave2.csv), its beds (trust_beds.csv) and the list of Trusts (trusts.csv). OUT keeps the fits.

The rule, fixed before any fit: the ten Trusts with a major A&E that have the most general and acute beds and
no gap in the three series.
"""

import sys
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import hospsim
from hospsim.inference.hospital.weeks import Weeks

_FIRST, _SPLIT, _LAST = "2020-08-01", "2021-01-01", "2021-03-18"  # eleven whole weeks are predicted
_SOURCE, _ADMISSIONS = "trust_sitrep_wave2.csv", "new_cases_community"
_STREAMS = {"covid_beds": "mean", "hospital_onset_8plus": "sum"}
_TAILS = [0.05, 0.5, 0.95]


def read_sitrep(data: Path) -> pd.DataFrame:
    sitrep = pd.read_csv(data / _SOURCE, parse_dates=["date"])
    return sitrep.rename(columns={"hospital_cases": "covid_beds"})


def largest_trusts(data: Path, sitrep: pd.DataFrame, count: int) -> pd.DataFrame:
    sitrep = sitrep[sitrep["date"].between(_FIRST, _LAST)]
    trusts = pd.read_csv(data / "trusts.csv", index_col="trust_code")
    trusts["beds"] = pd.read_csv(data / "trust_beds.csv", index_col="trust_code")[
        "general_acute_beds"
    ].round()
    days = sitrep.dropna(subset=[_ADMISSIONS, *_STREAMS]).groupby("trust_code").size()
    whole = days.reindex(trusts.index) == len(pd.date_range(_FIRST, _LAST))
    major = trusts["type1_acute"].astype(str).str.casefold().isin(["true", "yes", "1", "1.0"])
    return trusts[whole & major].nlargest(count, "beds")


def _weekly(daily: pd.DataFrame, *keys: str) -> pd.DataFrame:
    """Weeks are counted from the first day predicted."""
    week = ((daily["date"] - pd.Timestamp(_SPLIT)).dt.days // 7).rename("week")
    sums: dict[str, Any] = {**_STREAMS, **({} if keys else {_ADMISSIONS: "sum"})}
    return daily.groupby([week, *keys]).agg(sums)


def _as_reported(by_week: pd.DataFrame, stream: str) -> pd.DataFrame:
    """With the reporting noise that the fit allows for."""
    weeks = Weeks(pd.DataFrame({"stream": stream, "days": 7}, by_week.index))
    days = 7 if _STREAMS[stream] == "sum" else 1
    noisy = weeks.as_reported(by_week.to_numpy().T / days, np.random.default_rng(1))
    return pd.DataFrame(days * noisy.T, by_week.index)


def _predictions(source: Path, code: str, trust: pd.Series, weeks: pd.DataFrame, out: Path) -> Iterator[Any]:
    """For each method and stream: the 5%, 50% and 95% points of each week."""
    given = {"file": str(source), "area": code, "column": _ADMISSIONS, "file_beds": trust["beds"]}
    days = len(pd.date_range(_FIRST, _LAST))
    preset = hospsim.load(
        "england", {"admissions": given, "region": trust["region"], "start_date": _FIRST, "days": days}
    )
    training = preset.changed({"days": len(pd.date_range(_FIRST, _SPLIT)) - 1})
    hospsim.calibrate(training, source, area=code, replicates=1, out=out / code, progress=False)
    fitted = hospsim.load(out / code / "scenario.toml", {"days": days})
    for method, scenario in (("fitted", fitted), ("unfitted preset", preset)):
        runs = _weekly(hospsim.run(scenario, replicates=200, seed=3, progress=False).daily, "replicate")
        scaled = runs * trust["beds"] / scenario.settings.bed_count
        for stream in _STREAMS:
            by_week = scaled[stream].unstack()
            yield method, stream, by_week.quantile(_TAILS, axis=1).T
            if scenario is fitted:
                yield "fitted, as reported", stream, _as_reported(by_week, stream).quantile(_TAILS, axis=1).T
    past = weeks[(weeks.index < 0) & (weeks[_ADMISSIONS] > 0)]
    for stream in _STREAMS:
        low, _, high = (past[stream] / past[_ADMISSIONS]).quantile(_TAILS)
        ratios = [low, past[stream].sum() / past[_ADMISSIONS].sum(), high]
        yield (
            "constant ratio",
            stream,
            pd.DataFrame(np.outer(weeks[_ADMISSIONS], ratios), weeks.index, _TAILS),
        )


def study(data: Path, out: Path) -> pd.DataFrame:
    source, sitrep = data / _SOURCE, read_sitrep(data)
    sitrep = sitrep[sitrep["date"].between(_FIRST, _LAST)]
    rows = []
    for code, trust in largest_trusts(data, sitrep, 10).iterrows():
        print(code, trust["trust_name"], f"{trust['beds']:.0f} beds", flush=True)
        weeks = _weekly(sitrep[sitrep["trust_code"] == code])
        for method, stream, predicted in _predictions(source, str(code), trust, weeks, out):
            observed = weeks[stream].loc[0:]
            low, middle, high = (predicted[tail].loc[0:] for tail in _TAILS)
            miss = middle - observed
            rows.append(
                (
                    stream,
                    method,
                    code,
                    observed.mean(),
                    miss.abs().mean(),
                    miss.mean(),
                    observed.between(low, high).mean(),
                )
            )
    return pd.DataFrame(rows, columns=["stream", "method", "trust", "observed", "error", "bias", "coverage"])


if __name__ == "__main__":
    warnings.simplefilter("ignore", hospsim.InputWarning)
    found = study(*map(Path, sys.argv[1:3]))
    print(found.pivot_table("error", "trust", ["stream", "method"]).round(1).to_string())
    print(found.groupby(["stream", "method"]).mean(numeric_only=True).round(2).to_string())
