"""What the numbers are, by their heading, the title, the other columns and their values."""

import shlex
from itertools import accumulate

import numpy as np
import pytest
from tables import COUNTS, assert_names, read, refused, table

pytestmark = pytest.mark.usefixtures("here")
NOISY = np.random.default_rng(1).poisson(30, 60).tolist()
SUMS = np.convolve(NOISY, np.ones(7, int), "valid").tolist()
IN_BED = np.convolve(NOISY * 2, 0.9 ** np.arange(40), "valid").round().astype(int).tolist()
RATES = [1.8, 3.1, 4.6, 3.9]
RUNNING = list(accumulate(NOISY))


def beside(name, other, values):
    return table(f"date,{name}", [f"{a},{b}" for a, b in zip(other, values, strict=False)])


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        (table("date,hospitalizationrate"), "--column hospitalizationrate", ["a rate"]),
        (table("date,admissions (%)"), "--column admissions", ["a rate"]),
        (table("date,admissionsPer100k"), "", ["a rate"]),
        (table("date,tx_hosp"), "--column tx_hosp", ["a rate"]),
        (table("date,unit,admissions", {"per 100000": COUNTS}), "--column admissions", ["a rate", "'unit'"]),
        (table("date,target,observation", {"wk inc covid prop ed visits": RATES}), "", ["a rate"]),
        (table("date,k,value", {"Crude Rate": RATES, "Count": COUNTS}), "--where 'k=Crude Rate'", ["a rate"]),
        (table("date,metric,metric_value", {"flu_hospitalAdmissionRateByWeek": RATES}), "", ["a rate"]),
        (table("date,indicator,value", {"Deaths": COUNTS}), "", ["something else"]),
        (table("date,type,value", {"Beds occupied": COUNTS}), "--column value", ["occupancy"]),
        (
            table("Admission rate, by week\ndate,admissions", RATES),
            "--column admissions",
            ["a rate", "title"],
        ),
        (table("date,value", RATES), "", ["fractions", "--column"]),
        (table("date,admissions_to_date"), "", ["cumulative"]),
        (
            table("Cumulative admissions\ndate,value", RUNNING[:4]),
            "--column value",
            ["running total", "title"],
        ),
        (table("date,admissions", RUNNING[:20]), "", ["never falls", "--column"]),
        (table("date,admissions", RUNNING), "--column admissions", ["never falls"]),
        (table("date,admissions", RUNNING[:30] + RUNNING[:30]), "", ["hardly ever falls"]),
        (beside("a,b", NOISY[:5], RUNNING), "--column b", ["running total of 'a'"]),
        (table("date,hospitalised"), "", ["either occupancy or admissions", "--column"]),
        (table("date,hospitalised", IN_BED), "--column hospitalised", ["occupancy", "smoothly"]),
        (table("date,hospitalizedCurrently"), "--column hospitalizedCurrently", ["occupancy"]),
        (table("date,patients", IN_BED), "", ["too smoothly"]),
        (
            table("date,patients", [100 * n + 50 * (i % 7) for i, n in enumerate(IN_BED)]),
            "",
            ["too smoothly"],
        ),
        (beside("cases,hospitalised", NOISY, COUNTS), "", ["'cases', 'hospitalised'"]),
        (table("date,mean_admissions", step=7), "", ["days or of weeks"]),
        (table("date,daily_admissions", step=7), "", ["days or of weeks"]),
        (table("date,hospitalizations_this_season"), "", ["cumulative"]),
        (table("date,total_admissions", RUNNING[:10] * 2, step=7), "", ["running total"]),
        (beside("hospitalised,icu_admissions", NOISY, COUNTS), "", ["'hospitalised', 'icu_admissions'"]),
        (table("date,scale,admissions", {"rate": RATES}), "", ["a rate"]),
        (table("date,admission_incidence", RATES), "", ["like a rate"]),
        (table("date,newAdmissionsChange"), "", ["a change"]),
    ],
)
def test_other_quantities_are_refused(text, options, words):
    assert_names(refused(text, *shlex.split(options)), words)


@pytest.mark.parametrize(
    ("text", "options", "total"),
    [
        (table("date,moderate_admissions"), "", 62),
        (table("date,covid_19_day_admissions"), "", 62),
        (table("date,admissions_within_14_days"), "", 62),
        (table("date,weekday_admissions"), "", 62),
        (table("Admissions for the last 14 days\ndate,admissions"), "", 62),
        (table("Admissions in the last 7 days\ndate,admissions", COUNTS[:7]), "", 50),
        (table("Admissions in the last 7 days\ndate,admissions", SUMS), "", sum(SUMS) / 7),
        (table("Weekly admissions. Average daily bed base 850\ndate,admissions", step=7), "", 62),
        (table("date,Sum of daily admissions", step=7), "", 62),
        (table("date,category,admissions", {"Weekly sitrep": COUNTS}), "", 62),
        (table("date,admissions_14d_test"), "", 62),
        (table("date,admissions per 24 hours"), "", 62),
        (beside("TX,MA", COUNTS, COUNTS), "--area TX", 62),
        (table("Rates are in the next table\ndate,admissions"), "", 62),
        (table("Daily returns. Blank means none. See the five-year average\ndate,value", step=7), "", 62),
        (table("date,admissions_7d_avg", RATES), "", 13.4),
        (table("date,admissions_14_days"), "", 62 / 14),
        (table("date,7T_Hospitalisierung_Faelle", SUMS), "", sum(SUMS) / 7),
        (table("date,newAdmissionsRollingSum"), "", 62 / 7),
        (table("date,target,value", {"7-day sum": COUNTS}), "", 62 / 7),
        (table("Admissions, 7-day rolling total\ndate,value", SUMS), "", sum(SUMS) / 7),
        (table("Admissions of people positive in the last 14 days\ndate,value", NOISY), "", sum(NOISY)),
        (table("Weekly publication: total admissions\ndate,value"), "", 62),
        (table("date,admissions_7_day_avg", step=7), "", 62 * 7),
        (table("date,average_weekly_admissions", step=7), "", 62),
        (table("Average daily admissions\ndate,value", step=7), "", 62 * 7),
        (table("date,admissions_14_day_sum", step=7), "", 31),
        (table("date,admissions_7d_avg", [4, None, 8]), "", 18),
        ("start,end,admissions\n2025-01-01,2025-01-07,14\n2025-01-02,2025-01-08,21\n", "", 5),
        (table("date,admissions", list(range(1, 41))), "", 820),
        (table("date,new_admissions", RUNNING), "", sum(RUNNING)),
        (table("date,admissions", RUNNING[:15], step=7), "", sum(RUNNING[:15])),
        (table("date,hospitalised", NOISY), "--column hospitalised", sum(NOISY)),
        (beside("value,weekly_rate", COUNTS, RATES), "", 27),
        (beside("value,population", COUNTS, [9000] * 8), "", 62),
        ("Admissions and rates\n" + beside("admissions,rate", COUNTS, RATES), "", 27),
        (table("date,indicator,value,n_sites", {"admissions,3": COUNTS}), "--column n_sites", 62),
    ],
)
def test_counts_sums_and_means_give_their_admissions(text, options, total):
    assert read(text, *shlex.split(options))["total"] == pytest.approx(total)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (table("date,admissions", RUNNING[:12], step=7), "too short to tell from a rising wave"),
        (table("date,pathogen,admissions", {"Influenza": COUNTS}), "does not seem to count COVID-19"),
    ],
)
def test_what_may_be_another_quantity_is_warned_of(text, words):
    assert words in " ".join(read(text)["warnings"])
