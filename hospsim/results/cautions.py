"""What a reader must know before trusting the figures: the warnings of the run, and what it ran into."""

from collections.abc import Iterator

import pandas as pd

from ..scenario.cross_checks.fitted import NOT_CONVERGED, not_converged
from .across import other_presets
from .cut_off import cut_off_caution
from .folder import Folder, has_table
from .headlines import called, pathogens_in
from .parts import runs_done
from .spending import price_cautions
from .summaries import model_of

_MANY_TURNED_AWAY = 0.02
_SELDOM_FULL = 0.05  # of the runs


def cautions(folder: Folder) -> list[str]:
    found = [*_unmixed(folder), *folder.manifest.get("warnings", ())]
    found.sort(key=lambda text: not text.startswith(NOT_CONVERGED))
    if not has_table(folder, "summary"):
        return found
    if not folder.complete:
        found.append(f"Unfinished: {runs_done(folder.path):,} of {folder.manifest['runs']:,} runs are here.")
    if model_of(folder) == "hospital":
        found += _no_bed(folder)
        found += _full(folder.table("summary", ["scenario", "other_turned_away", "other_admissions"]))
        found += _never_triggered(folder)
        found += price_cautions(folder)
    found += cut_off_caution(folder)
    for name, other in other_presets(folder).items():
        found += cut_off_caution(other, f" in {name}") if has_table(other, "summary") else ()
    return found


def _unmixed(folder: Folder) -> Iterator[str]:
    each = folder.manifest.get("fit", {}).get("diagnostics", {}).get("regions", {})
    if regions := [name for name, own in each.items() if not own["mixed"]]:
        yield not_converged(regions)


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


def seldom_full(folder: Folder) -> list[str]:
    """The cautions of a hospital that was full in too few runs to move an answer."""
    return list(_no_bed(folder, _SELDOM_FULL)) if model_of(folder) == "hospital" else []


def _no_bed(folder: Folder, at_most: float = 1) -> Iterator[str]:
    for name, own in pathogens_in(folder.manifest["scenarios"][0]["settings"]).items():
        away = folder.table("summary", [column := f"{name}_turned_away"])[column]
        if 0 < (away > 0).mean() <= at_most:
            yield (
                f"The hospital was full in {(away > 0).sum():,} of {len(away):,} runs, where on average "
                f"{away[away > 0].mean():,.0f} {called(own)} patients found no bed (column {column})."
            )


def _full(runs: pd.DataFrame) -> Iterator[str]:
    totals = runs.groupby("scenario", sort=False).sum()
    share = totals["other_turned_away"] / (totals["other_turned_away"] + totals["other_admissions"])
    if share.max() > _MANY_TURNED_AWAY:
        where = f" in {share.idxmax()}" * (len(share) > 1)
        yield f"{share.max():.0%} of other arrivals found no bed{where} (column other_turned_away)."
