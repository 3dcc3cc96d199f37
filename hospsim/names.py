"""Comparing names as people type them."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

# Letters whose mark Unicode does not take apart.
_PLAIN = str.maketrans({"ø": "o", "ł": "l", "đ": "d", "æ": "ae", "œ": "oe", "\u0131": "i", "&": "and"})
_SHOWN = 20


@lru_cache(maxsize=1 << 16)
def name_key(name: str) -> str:
    """`name` without case, accents, spaces or punctuation, and with 'and' for '&'."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKD", name).casefold().translate(_PLAIN))


def quoted(names: Iterable[str]) -> str:
    listed = [f"'{name[:80]}'" for name in names]
    return ", ".join(listed[:_SHOWN]) + (
        f" and {len(listed) - _SHOWN:,} more" if len(listed) > _SHOWN else ""
    )
