"""The peaks that fall on a run's last day, and so may be only the way up to one."""

from collections.abc import Iterator

import pandas as pd

from ..models.peaks import ON_LAST_DAY, on_last_day, peaks_in
from .folder import Folder, has_table, read_pieces, table_columns

_RUN = ["scenario", "replicate"]


def last_day_shares(folder: Folder) -> pd.DataFrame:
    """The share of replicates, by scenario and peak. A sweep's points are pooled, by policy."""
    by = "policy" if folder.manifest.get("design") else "scenario"
    if stored := [name for name in table_columns(folder, "summary") if name.endswith(ON_LAST_DAY)]:
        flags = folder.table("summary", [by, *stored]).rename(columns=lambda c: c.removesuffix(ON_LAST_DAY))
    else:
        flags = folder.table("summary", [by]).assign(**_from_daily(folder))
    return flags.groupby(by, sort=False).mean()


def _from_daily(folder: Folder) -> dict[str, pd.Series]:
    """For an older folder, whose summary does not say."""
    if not has_table(folder, "daily"):
        return {}
    peaks = list(peaks_in(table_columns(folder, "summary"), table_columns(folder, "daily")))
    runs = folder.table("summary", [peak.column for peak in peaks])
    last, lowest, highest = _extremes(folder, sorted({peak.series for peak in peaks}))
    return {
        column: on_last_day(highest[series] if whole_run else runs[column], last[series], lowest[series])
        for column, series, whole_run in peaks
    }


def _extremes(folder: Folder, columns: list[str]) -> Iterator[pd.DataFrame]:
    """Each run's last, lowest and highest values. Its days may lie in two pieces of the table."""
    found: dict[str, list[pd.DataFrame]] = {"last": [], "min": [], "max": []}
    for piece in read_pieces(folder, "daily", [*_RUN, *columns]):
        runs = piece.to_pandas().groupby(_RUN, sort=False)
        for statistic, tables in found.items():
            tables.append(runs.agg(statistic))
    for statistic, tables in found.items():
        yield pd.concat(tables).groupby(_RUN, sort=False).agg(statistic).reset_index(drop=True)


def cut_off_caution(folder: Folder, where: str = "") -> Iterator[str]:
    shares = last_day_shares(folder)
    peaks = [f"{name} in {_affected(each)}" for name, each in shares.items() if each.any()]
    if peaks:
        pooled = " All points are counted together." * bool(folder.manifest.get("design"))
        yield (
            f"A peak falls on the run's last day{where}, so the true one may be later and higher: "
            f"{'; '.join(peaks)}.{pooled} Raise days to see further."
        )


def _affected(shares: pd.Series) -> str:
    return ", ".join(
        as_percent(share) + " of replicates" * (place == 0) + f" under {scenario}" * (len(shares) > 1)
        for place, (scenario, share) in enumerate(shares[shares > 0].items())
    )


def as_percent(share: float) -> str:
    """Never rounded to none or all."""
    return "<1%" if 0 < share < 0.01 else ">99%" if 0.99 < share < 1 else f"{share:.0%}"
