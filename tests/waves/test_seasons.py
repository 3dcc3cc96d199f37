"""Winters that come back every year."""

from datetime import date, timedelta

import numpy as np
import pytest

from hospsim.errors import InputError
from hospsim.waves.seasons import bell_wave, seasonal_names, seasonal_wave

WINTER = date(2026, 10, 1), date(2027, 3, 31)


def on(wave, day):
    return wave.per_bed[(day - wave.first_date).days]


def top(wave):
    return wave.first_date + timedelta(int(wave.per_bed.argmax()))


def test_three_viruses_have_curves():
    assert seasonal_names() == ("flu", "rsv", "covid")


@pytest.mark.parametrize(
    ("name", "season", "published", "share", "month"),
    [
        ("flu", "usual", 85, 0.8 * 0.85, 1),
        ("flu", "hard", 99, 0.8 * 0.85, 12),
        ("rsv", "usual", 37, 0.45 * 0.75, 12),
        ("rsv", "hard", 34, 0.45 * 0.75, 12),
    ],
)
def test_a_winter_has_the_adults_community_onset_part_of_the_published_total(
    name, season, published, share, month
):
    wave = seasonal_wave(name, season, 100_000, *WINTER)
    assert (wave.name, top(wave).month) == (f"{season} winter", month)
    assert wave.per_bed.sum() == pytest.approx(published * share, rel=0.05)


@pytest.mark.parametrize(("season", "published"), [("usual", 117), ("hard", 258)])
def test_covid_has_its_total_from_october_to_march(season, published):
    wave = seasonal_wave("covid", season, 570, *WINTER)
    assert wave.on_run(WINTER[0], 182).sum() == pytest.approx(published * 0.93 * 0.72 * 0.0057, rel=0.05)


@pytest.mark.parametrize("season", ["usual", "hard"])
def test_every_year_has_the_same_value_on_a_date(season):
    wave = seasonal_wave("flu", season, 570, date(1900, 1, 1), date(2150, 12, 31))
    assert (wave.first_date, wave.last_date) == (date(1899, 9, 1), date(2151, 8, 31))
    for month, day in [(1, 1), (2, 28), (3, 1), (8, 31), (9, 1), (12, 25)]:
        assert len({on(wave, date(year, month, day)) for year in range(1900, 2151)}) == 1
    low, high = sorted(on(wave, day) for day in (date(2028, 2, 28), date(2028, 3, 1)))
    assert low <= on(wave, date(2028, 2, 29)) <= high


@pytest.mark.parametrize(
    ("day", "year"), [(date(2026, 8, 31), 2025), (date(2026, 9, 1), 2026), (date(2028, 2, 29), 2027)]
)
def test_a_wave_begins_on_the_first_of_september_before_the_run(day, year):
    for wave in seasonal_wave("rsv", "usual", 570, day, day), bell_wave(10, day, 30, 570, day, day):
        assert (wave.first_date, wave.last_date) == (date(year, 9, 1), date(year + 1, 8, 31))


@pytest.mark.parametrize("spread", [1e-200, 0.1, 30, 150])
@pytest.mark.parametrize("peak", [date(2001, 1, 20), date(2001, 9, 1), date(2001, 8, 31)])
@pytest.mark.parametrize("year", [2026, 2027])
def test_a_bell_has_its_total_and_its_peak_in_any_year(year, peak, spread):
    wave = bell_wave(75, peak, spread, 570, date(year, 9, 1), date(year, 9, 1))
    assert (wave.name, top(wave).month, top(wave).day) == ("none", peak.month, peak.day)
    assert wave.per_bed.sum() == pytest.approx(75 * 0.0057)


def test_a_bell_has_its_spread_and_wraps_round_the_year():
    wave = bell_wave(75, date(2000, 9, 5), 20, 570, date(2025, 9, 1), date(2027, 8, 1))
    peak = date(2026, 9, 5)
    for days in (-20, 20):
        assert on(wave, peak + timedelta(days)) == pytest.approx(on(wave, peak) * np.exp(-0.5))
    assert bell_wave(365, peak, 1e9, 100_000, *WINTER).per_bed == pytest.approx(1)


def test_a_peak_on_a_leap_day_falls_a_day_earlier_in_other_years():
    for peak in date(2027, 2, 28), date(2028, 2, 29):
        assert top(bell_wave(1, date(2024, 2, 29), 30, 570, peak, peak)) == peak


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: seasonal_wave("flue", "usual", 570, *WINTER), "Did you mean 'flu'"),
        (lambda: seasonal_wave("flu", "mild", 570, *WINTER), "Choices: usual, hard"),
        (lambda: seasonal_wave("flu", "hard", 0, *WINTER), "people for each bed"),
        (lambda: bell_wave(-1, WINTER[0], 30, 570, *WINTER), "zero or more"),
        (lambda: bell_wave(1, WINTER[0], 0, 570, *WINTER), "spread"),
    ],
)
def test_impossible_seasons_are_refused(make, message):
    with pytest.raises(InputError, match=message):
        make()
