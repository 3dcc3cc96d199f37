"""Which warnings the first page has. It has every one that is not known to be slight."""

import re
from collections.abc import Iterator

from ...results.cautions import cautions, seldom_full
from ...results.cut_off import as_percent, cut_off_caution, last_day_shares
from ...results.findings import shown_as
from ...results.folder import Folder, has_table
from ..money import repricing_note
from ..names import PlainNames
from ..wording import listed

_SELDOM = 0.1  # of the runs


def divided(folder: Folder, names: PlainNames) -> tuple[list[str], list[str]]:
    """Those for the first page, in words; and for the detail, any that it lacks or has reworded."""
    if not has_table(folder, "summary"):
        return cautions(folder), []
    found, slight = cautions(folder), [*seldom_full(folder), *cut_off_caution(folder)]
    first = [_in_words(text, names) for text in found if text not in slight]
    later = [text for text in found if text not in first]
    return [*first, *_cut_off(folder, names), *repricing_note(folder)], later


def _in_words(text: str, names: PlainNames) -> str:
    text = re.sub(r" \(column \w+\)", "", text)
    return re.sub(r"'([^' ]+)'", lambda m: m[0] if names.policy(m[1]) == m[1] else names.cited(m[1]), text)


def _cut_off(folder: Folder, names: PlainNames) -> Iterator[str]:
    """An answer that is not about a peak is in doubt only if the wave is often cut short."""
    shares, manifest = last_day_shares(folder).max(), folder.manifest
    asked = shares.index.isin([*manifest["outcomes"], manifest.get("minimise")]) | (shown_as(folder) == "run")
    shares = shares[(shares > _SELDOM) | (asked & (shares > 0))]
    if len(shares):
        peaks = listed([names.outcome(str(peak).removeprefix("peak_")) for peak in shares.index])
        yield (
            f"In up to {as_percent(shares.max())} of runs, a peak falls on the last day ({peaks}). "
            "The true one may be later and higher, so a longer run could give another answer."
        )
