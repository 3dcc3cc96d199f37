"""What a reader must know before trusting the figures: the warnings of the run, and what it ran into."""

from collections.abc import Iterator

import pandas as pd

from .folder import Folder, has_table
from .parts import runs_done
from .spending import price_cautions
from .summaries import model_of

_MANY_TURNED_AWAY = 0.02


def cautions(folder: Folder) -> list[str]:
    found = list(folder.manifest.get("warnings", ()))
    if not has_table(folder, "summary"):
        return found
    if not folder.complete:
        found.append(f"Unfinished: {runs_done(folder.path):,} of {folder.manifest['runs']:,} runs are here.")
    if model_of(folder) == "hospital":
        columns = ["scenario", "covid_turned_away", "other_turned_away", "other_admissions"]
        found += _full(folder.table("summary", columns))
        found += _never_triggered(folder)
        found += price_cautions(folder)
    return found


def _never_triggered(folder: Folder) -> Iterator[str]:
    stored, design = folder.manifest.get("scenarios", ()), folder.manifest.get("design")
    swept = design and any(key.startswith("policy.trigger.") for key in design["keys"])
    names = [
        each["name"] for each in stored if any(swept or policy.get("trigger") for policy in each["policies"])
    ]
    if names:
        by = "policy" if design else "scenario"
        longest = folder.table("summary", [by, "triggered_days"]).groupby(by)["triggered_days"].max()
        for name in (name for name in names if longest.get(name) == 0):
            yield f"The trigger of {name} never fired on a counted day. Check its levels and any dates."


def _full(runs: pd.DataFrame) -> Iterator[str]:
    if (away := runs["covid_turned_away"]).any():
        yield (
            f"The hospital was full in {(away > 0).sum():,} of {len(away):,} runs, where on average "
            f"{away[away > 0].mean():,.0f} COVID patients found no bed (column covid_turned_away)."
        )
    totals = runs.groupby("scenario", sort=False).sum()
    share = totals["other_turned_away"] / (totals["other_turned_away"] + totals["other_admissions"])
    if share.max() > _MANY_TURNED_AWAY:
        where = f" in {share.idxmax()}" * (len(share) > 1)
        yield f"{share.max():.0%} of other arrivals found no bed{where} (column other_turned_away)."
