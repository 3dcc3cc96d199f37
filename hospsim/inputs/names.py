"""Comparing names as people type them."""

import re
import unicodedata
from collections.abc import Iterable


def name_key(name: str) -> str:
    """`name` without case, spaces or punctuation, and with 'and' for '&'."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", name).casefold().replace("&", "and"))


def quoted(names: Iterable[str]) -> str:
    return ", ".join(f"'{name}'" for name in names)
