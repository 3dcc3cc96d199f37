"""What health agencies call their columns. Each pattern matches a whole name as `name_key` gives it."""

import re

_PLACE = (
    "area|region|regio|trust|hospital|site|provider|org|organi[sz]ation|location|geography|geo|country|nation"
    "|state|county|city|district|province|provincia|prefecture|canton|kanton|land|bundesland|landkreis"
    "|dep|departement|department|reg|regione|ccaa|municipality|gemeente|kommune|entity|jurisdiction|hb|board"
)
_BEFORE = "nhs|geo|health|security|code|codice|cod|nom|name|denominazione"
AREA = rf"({_BEFORE})?({_PLACE})(name|code|id|iso)?|(iso)?code"
STRATUM = r".*(sex|gender|geschlecht|alter|edad|leeftijd|vaccin|variant|ethnic).*|(cl)?age.*"
MEASURE = r"(indicator|indicateur|metric|measure|variable|series|stream|statistic)(name)?"
VALUE = r"(metric|obs)?values?|valeur|wert|counts?|n|number"
DATE = r".*(date|datum|fecha|dato).*|jour|data|day|tag|time(stamp)?"
DAY_NUMBER = r"x|t|days?|daynumber"
WEEK = r"(?!.*weekday).*(week|woche|semaine|semana).*"
WEEK_END = r".*(end|fin|bis|until).*|we|to"
LABEL = rf"unnamed\d+|.*(id|code)|index|row|rownames?|version|year|month|(epi|iso)?week|weekday|{DAY_NUMBER}"

ADMISSIONS = (
    r".*(admi(ssion|t)|aufnahme|opname|ingres|incidhosp|einweisung|innlegg|indlaeggelse).*"
    r"|newin|numhosp|.*(new|nouv|nuov|nuev|neu).*(hosp|ricover).*"
)
PLAIN_COUNT = rf"y|(new)?cases|entries|{VALUE}"
OCCUPANCY = (
    r".*(occup|census|prevalen|ventilat|hospitalcases|adultga|beleg|bezet).*"
    r"|(?!.*(admi|diagnos|new|incid|nuov))"
    r".*(beds|betten|inpatient|inhospital|hospitali[sz]ed|hosppatients|icupatients|ricoverati|ospedalizzati).*"
    r"|current.*|hosp|rea|totalin(icu|resp|ecmo)?|terapiaintensiva"
)
OTHER_COUNT = r"(?!.*admi).*(death|died|deces|discharg|test|recover|population|absen|vaccin|doses).*"
CUMULATIVE = r"cum.*|sumtotal|.*(cumul|kumul|runningtotal).*"
PER_HEAD = r".*(per100|permillion|percapita|inzidenz|incidencerate|rollingrate).*"
SEVEN_DAY_SUM = r"(?!.*(mean|average|avg))(.*(week|rollingsum|7day|last7).*|7t.*)"
MONTHLY = r".*(monthly|permonth).*"
TOTAL = r"(grand)?totals?|sum|all(ages|persons)?|both(sexes)?|persons|gesamt|insgesamt|tous|totale|totaal"

PATIENT = rf"{STRATUM}|icu|severe|(patient|case|admission|spell|episode)(id|no|number|ref)?|mrn|nhsnumber|id"
STAY = r"los(days)?|lengthofstay(days)?|stay(days)?"
ARRIVAL = r"in|.*(admi(ssion|t)|aufnahme|opname).*"
NOT_ARRIVAL = r"out|dob|.*(discharg|birth|death|entlass|sortie).*"


def means(pattern: str, key: str) -> bool:
    return re.fullmatch(pattern, key) is not None
