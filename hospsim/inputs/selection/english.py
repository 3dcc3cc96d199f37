"""Whether a place is one of NHS England's regions. Many countries have a North West."""

from ...names import name_key
from ...regions.england import Region, match_region
from ..columns.cells import Column, Table
from ..columns.numeric import is_blank
from ..columns.vocabulary import TOTAL, means, says
from ..decisions import decide

_ENGLAND = r"(?<!new )england|english|nhs\w*(?! (scotland|wales|cymru|northern))|ukhsa"
_BRITISH = "england|eng|uk|gb|gbr|unitedkingdom|greatbritain"
_ENGLISH_CODE = r"e(12|40|45)\d{6}|y(5[689]|6[0-3])"
_ONLY_IN_ENGLAND = "eastofengland|northeastandyorkshire|yorkshireand(the)?humber|england"


def english_region(name: str | None, own: Table, whole: Table, in_english_format: bool) -> Region | None:
    """The region of this name, if the file shows that it is England's. `own` has only the place's rows."""
    region = match_region(name or "")
    if region is None:
        return None
    why = _evidence(region, own, whole) or ("the file's format" if in_english_format else None)
    if why is None:
        decide(f"Nothing shows that '{name}' is the English region, so a run needs --beds or --region.")
        return None
    decide(f"'{region.name}' is the NHS England region, by {why}.")
    return region


def _evidence(region: Region, own: Table, whole: Table) -> str | None:
    cells = [column.distinct[0] for column in own.columns if len(column.distinct) == 1]
    if any(means(_ENGLISH_CODE, name_key(cell)) for cell in cells):
        return "its code"
    for column in own.matching("(country|nation)(name|code|iso)?|isocode"):
        if not is_blank(country := column.distinct[0]) and match_region(country) is None:
            return f"column '{column.name}'" if means(_BRITISH, name_key(country)) else None
    if any(says(_ENGLAND, text) for text in (own.title, *cells, *(column.name for column in own.columns))):
        return "the mention of England or the NHS"
    naming = [c.name for c in own.columns if len(c.distinct) < 4 and match_region(c.distinct[0]) == region]
    columns = [column for column in whole.columns if column.name in naming]
    return "the names in its column" if any(map(_lists_english_regions, columns)) else None


def _lists_english_regions(column: Column) -> bool:
    keys = {name_key(cell) for cell in column.sample()}
    if any(means(_ONLY_IN_ENGLAND, key) for key in keys):
        return True
    keys = {key for key in keys if not means(f"{TOTAL}|{_BRITISH}|unknown", key)}
    with_london = "london" in keys and (len(keys) > 1 or bool(says("region", column.name)))
    return all(map(match_region, keys)) and with_london
