"""What every model returns."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pyarrow as pa

Tables = dict[str, pa.Table]  # by name: summary and daily; for a hospital, wards and any events
WARD_REPLICATES = 100  # the wards table covers only the first so many


def key_columns(
    scenario: str, replicates: Sequence[int], regions: Sequence[str], rows: Any
) -> dict[str, Any]:
    """The columns that open every table, with `rows` rows for each replicate."""
    index = np.repeat(np.arange(len(replicates)), rows)
    return {
        "scenario": pa.repeat(scenario, len(index)),
        "replicate": np.array(replicates, np.int32)[index],
        "region": pa.array(regions).take(index),
    }
