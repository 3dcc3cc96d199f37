"""Age bands, as agencies write them."""

import math
import re
from functools import lru_cache

from ...names import name_key
from ..columns.vocabulary import means, says

NOT_KNOWN = (
    r"|unk|u|na|nc|nk|null|none|other|unbekannt|onbekend|inconnu|divers"
    r"|.*(unknown|missing|unspecified|not(known|stated|recorded|available|reported|specified)).*"
)
_IN_A_YEAR = {"m": 12, "w": 52, "d": 365}
_ADULT_YEARS = 18.0
_BY_NAME = {
    r"adults?": (_ADULT_YEARS, math.inf),
    r"child(ren)?|pa?ediatrics?": (0.0, _ADULT_YEARS),
}
_NUMBER = re.compile(r"(\d{1,3}(?:\.\d)?)\s*(months?|mos?\b|m\b|weeks?|days?|y)?")
_MONTH_NAMES = "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec"  # what a spreadsheet makes of 5-9
_ABOVE = r"plus|over|older|above|more|ge|gt|mas|oltre|alter"
_BELOW = r"under|below|less|younger|lt|le|unter|moins|up to"


@lru_cache(maxsize=1 << 12)
def age_band(cell: str) -> tuple[float, float] | None:
    """The first and last ages, in years, of '5-17', '65+', '<6 months' or 'adult'. A lone age is both."""
    found = _NUMBER.findall(cell[:60].casefold())
    if not found or says(_MONTH_NAMES, cell):
        return next((band for pattern, band in _BY_NAME.items() if means(pattern, name_key(cell))), None)
    ages = [float(number) / _IN_A_YEAR.get((unit or found[-1][1])[:1], 1) for number, unit in found]
    if len(ages) > 1:
        return (ages[0], ages[1]) if len(ages) == 2 and ages[0] <= ages[1] else None
    if re.search("[+>\u2265]|\\d\\s*-$", cell) or says(_ABOVE, cell):
        return ages[0], math.inf
    if re.search("[<\u2264]", cell) or says(_BELOW, cell):
        return 0.0, ages[0]
    return ages[0], ages[0]
