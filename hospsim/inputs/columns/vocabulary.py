"""What health agencies call things.

`means` matches a whole heading, run together in lower case. `says` finds whole words in any text.
"""

import re
import unicodedata
from functools import cache, lru_cache

from ...names import name_key

_LONGEST_NAME, _LONGEST_TEXT = 250, 3000
_BETWEEN_WORDS = re.compile(
    r"[\W_]+|(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})|(?<=\D)(?=\d)|(?<=\d)(?=\D)"
)


def means(pattern: str, key: str) -> bool:
    return re.fullmatch(pattern, key[:_LONGEST_NAME]) is not None


def says(pattern: str, text: str) -> re.Match[str] | None:
    return _whole_words(pattern).search(words(text))


@cache
def _whole_words(pattern: str) -> re.Pattern[str]:
    return re.compile(rf"\b(?:{pattern})\b")


@lru_cache(maxsize=1 << 15)
def words(text: str) -> str:
    """'COVID19_newCases7d' as 'covid new cases 7 d'."""
    text = unicodedata.normalize("NFC", text[:_LONGEST_TEXT]).replace("%", " percent ")
    return re.sub(
        r"\b(covid|c) 19\b", "covid", " ".join(filter(None, map(name_key, _BETWEEN_WORDS.split(text))))
    )


# Headings of places, from the widest to the narrowest. Those of one line may lie either way round.
PLACE_LEVELS = (
    "country|nation",
    "region|regio|regione|reg|state|province|provincia|prefecture|canton|kanton|land|bundesland|ccaa|hb|board",
    "county|district|landkreis|dep|departement",
    "city|municipality|gemeente|kommune",
    "trust|provider|org|organi[sz]ation",
    "hospital",
    "site",
)
_PLACE = "|".join(PLACE_LEVELS) + "|area|location|geography|geo|entity|jurisdiction|department"
_BEFORE = "nhs|geo|health|security|code|codice|cod|nom|name|denominazione"
AREA = rf"({_BEFORE})?({_PLACE})(name|code|id|iso)?|(iso)?code"
_RARER_PLACE = (
    r"place|town|borough|territory|facility|campus|clinic|geographic(al)?|fips|nuts\d?|[lu]tla|icb|stp|ccg"
    "|phu|authority|kreis|comune|comuna|municipio|estado|uf|pays|fylke|ziekenhuis|krankenhaus"
)
_ABOUT_PLACE = (
    rf"{_BEFORE}|england|local|reporting|hhs|sub|of|residence|treatment|aggregation|value|abbr|id|pk|key"
)
PLACE = rf"({_ABOUT_PLACE}){{0,3}}({_PLACE}|{_RARER_PLACE}){{1,2}}({_ABOUT_PLACE}|iso){{0,3}}|{AREA}"
PLACE_LEVEL = rf"({_PLACE}|geographic(al)?|admin|aggregation)(type|level|resolution)|level"

# Headings of other labels.
RELEASE = (
    r"(data)?(asof|issued?|vintage|version|release|revision|snapshot|edition|extract(ed|ion)?|download(ed)?"
    r"|publi(shed|cation)|(last)?updated?|refresh(ed)?)(date|on|at|no|number|id|week)?"
    r"|dateof(issue|release|extract|update)|datenstand|lag"
)
PATHOGEN = r"(pathogen|virus|organism|disease|erreger|topic)(name|type|subtype)?"
MEASURE = r"(indicator|indicateur|metric|measure|variable|series|stream|statistic)(name)?"
TARGET = rf"{MEASURE}|target(name|variable)?|signal|unitofmeasure(ment)?"
DESCRIBES = (
    rf"{TARGET}|units?|outcome|(data|value|rate|measure|count)?type|category|description"
    "|scale|denominator|period|frequency|basis|aggregation"
)
ESTIMATE = r"horizon|quantile|outputtype(id)?|model(id|name)?|scenario(id|name)?|(data)?source|method"
AGE = (
    r"(cl|patient)?age(s|groups?|grp|bands?|range|class|cat|category|min|years|atadmission)?\d*"
    r"|(grupo)?edad|alter(sgruppe|sklasse)?.{0,8}|leeftijd(sgroep)?|(classe|tranche)d?age"
)
SEX = r"(patient)?(sex[eo]?|gender|geschlecht|geslacht|sesso)(code)?"
GROUP = (
    r"(ward|special(i)?ty|division|directorate)(name|code|id)?|ethnic(ity|group)"
    r"|(s?imd|deprivation)(quintile|decile)?"
)
PATIENT_ID = r"(patient|case|admission|spell|episode)(id|no|number|ref)|mrn|(nhs|hospital)(number|no)"
PATIENT = (
    r".*(sex|gender|geschlecht|alter|edad|leeftijd|vaccin|variant|ethnic).*|(cl)?age.*|icu|severe"
    rf"|{PATIENT_ID}|patient|case|admission|spell|episode|id"
)
STAY = r"los(days)?|lengthofstay(days)?|stay(days)?"

# Headings of time.
DATE = r".*(date|datum|fecha|dato).*|jour|data|day|tag|time(stamp|value)?"
DAY_NUMBER = r"x|t|days?|daynumber"
WEEK = (
    r"(?!.*(weekday|weekly|^dayofweek|perweek)).*(week|woche|semaine|semana|settimana).*|wk|kw|uke|uge|vecka"
)
YEAR = r"(iso|mmwr|epi|cdc|calendar|report|week|melde)?(year|yr|jahr|jaar|annee|ano|anno|a?ar)"
ARRIVAL = r"in|.*(admi(ssion|t)|aufnahme|opname).*"
NOT_ARRIVAL = r"out|dob|.*(discharg|birth|death|entlass|sortie).*"
LABEL = (
    rf"unnamed\d+|(?!.*(cov|val|typho|tyfo)id$).*(id|code)|index|row|rownames?|month|season|{YEAR}"
    rf"|(epi|iso|mmwr|calendar|year)?week(no|number)?|weekday|{DAY_NUMBER}"
)

# Headings of numbers.
VALUE = r"(metric|obs|oracle)?values?|valeur|wert|counts?|n|number|observation"
PLAIN_COUNT = rf"y|(new)?cases|entries|{VALUE}"
ADMISSIONS = (
    r".*(admi(ssion|t)|aufnahme|opname|ingres|incidhosp|einweisung|innlegg|indlaeggelse|newadm).*"
    r"|newin|numhosp|.*(new|nouv|nuov|nuev|neu).*(hosp|ricover).*"
)
OCCUPANCY = (
    r".*(occup|census|prevalen|ventilat|hospitalcases|adultga|beleg|bezet|currently).*"
    r"|(?!.*(admi|diagnos|new|incid|nuov)).*(beds|betten|inhospital|hosppatients|icupatients|ospedalizzati).*"
    r"|current(?!week|day).*|totalin(icu|resp|ecmo)?|terapiaintensiva|total.*(patients.*hospitali[sz]ed|hosppats).*"
)
ADMITTED_OR_IN_BED = r"(?!.*(admi|diagnos|new|incid|nuov)).*(inpatient|hospitali[sz]ed|ricoverati).*|hosp|rea"
OTHER_COUNT = (
    r"(?!.*admi).*(death|died|deces|discharg|test|recover|population|absen|vaccin|doses|onset"
    r"|casesby|inccase|specimen|visits|consultation).*"
)
TOTAL = (
    r"(grand|sub)?totals?|sum|all(ages|agegroups|persons|sexes|areas|regions|sites|wards|hospitals)?|overall"
    r"|both(sexes)?|persons|gesamt|insgesamt|tous|tousages|totale|totaal|todos"
)

# Words, in headings, titles and cells.
RATE = (
    r"(\w*(ions?|hosp|adm|ly|case|crude|rolling|incidence|covid|flu|rsv))?rates?|\w*percent\w*|pct|perc|prop"
    r"|\w*per ?(10+|1 (000|m)|(1 )?million|capita|thousand|hundred|head|cent)|100 (k|000)"
    r"|proportion|share|ratio|\w*inzidenz\w*|inz|taux|tx (hosp|rea|indic|incid|pos)|tasa|tasso"
)
CUMULATIVE = (
    r"cum((adm|hosp|case|new|sum|tot)\w*)?|\w*[ck]umul\w*|acumulad\w+|sum ?total|running ?total"
    r"|(?<!week )to date|ytd|since (the )?start|this (season|winter|year)|season total|so far"
)
MONTHLY = r"\w*monthly\w*|per month|quarterly|annual|yearly|fortnightly|biweekly"
DERIVED = r"change|diff|difference|growth|increase|trend|direction|lower|upper|[lu]cl|ci|stderr|coverage"
MEAN = r"mean|averages?|\w*avg\w*|dav|\d+ (d |day )?(ma|av)|ma \d+|smoothed|mittelwert|moyenne|gemiddeld\w*"
A_DAY = r"daily|per day|a day|by day"
NEW = rf"new|{A_DAY}|weekly|incident|inc|incid|nouv\w+|nuov\w+|nuev\w+|neue?|neuaufnahmen"
SUBSET = (
    r"of which|of whom|thereof|^(including|incl)|subset"
    r"|davon|darunter|dont|waarvan|di cui"
)
WHOLE = (
    r"^(all|any)(?! (other|saints|souls|hallows))|^(whole|entire)|^(hospital|trust)( wide)?$"
    r"|^(world|global|europe|eu eea)$"
)
SUBTOTAL = r"(sub)?totals?$|^(sub)?totals? (for|of|in|all|beds|wards)|^subtotal"
ENDING = (
    r"(\w*(week|wk|period|date|report|woche)n?)?end(s|e|ed|ing)?(date|datum|day|dt)?|fin|fim|bis|until|through"
    r"|^(to|we)$|^w e|(date|week) to|last ?day\w*"
)
BEGINNING = r"\w*(begin|start|commenc)\w*|debut|inicio|von|from|^(wc|w c|wb)|^week of$|first ?day\w*"
PATHOGENS = {
    "covid": r"covid\w*|sars|sarscov|corona\w*",
    "influenza": r"flu|influenza\w*|grippe|gripe",
    "rsv": r"rsv|vrs|syncytial",
    "norovirus": r"noro\w*",
    "other": r"h?mpv|\w+virus|pertussis|measles|mycoplasma|ili|sari|non covid",
}

# For a reading that asks for one virus, by the names that scenarios use. Headings may run words together.
_JOINED = r"(new|total|conf|weekly|daily)*({})((new|adm|hosp|case|bed|pat|icu)\w*)?"
VIRUSES = {
    "covid": rf"sars ?cov( 2)?|{PATHOGENS['covid']}|{_JOINED.format('covid|c 19 ?')}",
    "flu": rf"{PATHOGENS['influenza']}|h 1 n 1|h 3 n 2|{_JOINED.format('flu[ab]?|influenza')}",
    "rsv": rf"(respiratory )?syncytial|{PATHOGENS['rsv']}|{_JOINED.format('h?rsv')}",
    "norovirus": PATHOGENS["norovirus"],
    "hmpv": r"(h ?)?mpv|(human )?metapneumo\w*",
}
ALIKE_IN_NAME = r"para ?(influenza|flu)|(h|ha?emophilus) influenzae?|(seasonal|human|other) corona\w*"
OTHER_VIRUS = rf"{PATHOGENS['other']}|adeno|rhino|rota|entero"
