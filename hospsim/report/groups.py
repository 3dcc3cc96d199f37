"""Who is admitted and who dies in the two-variant model, by age and by vaccination status."""

from ..models.two_variant.groups import AGES, OUTCOMES, STATUSES, margin_name
from ..results.folder import Folder, has_table, table_columns
from .names import Names
from .text_table import Blocks, Table
from .wording import number

_LABELS = {group: f"aged {words}" for group, words in AGES.items()} | STATUSES


def group_blocks(folder: Folder, names: Names) -> Blocks:
    if not (
        has_table(folder, "summary") and margin_name("deaths", "waned") in table_columns(folder, "summary")
    ):
        return
    means = folder.summary.groupby("scenario", sort=False).mean(numeric_only=True)
    for outcome in OUTCOMES:
        rows = [(label, *map(number, means[margin_name(outcome, group)])) for group, label in _LABELS.items()]
        yield Table(
            (f"{names.outcome(outcome)} since vaccination began, mean", *map(names.policy, means.index)), rows
        )
