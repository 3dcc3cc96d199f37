from datetime import date, timedelta

import numpy as np
import pytest

from hospsim.errors import InputError, InputWarning
from hospsim.inputs.admissions import Admissions
from hospsim.regions.england import match_region
from hospsim.waves.per_bed import wave_of
from hospsim.waves.wave import check_overlap, warn_of_gaps

pytestmark = pytest.mark.filterwarnings("error", "ignore:The wave is already under way")

START = date(2020, 3, 16)


def series(area=None, first_date=START, per_bed=False, published=False):
    values = np.array([10.0, 20.0, 30.0])
    return Admissions(area, first_date, values, per_bed, published, region=match_region(area or ""))


def daily_per_bed(admissions, start, days, beds):
    wave, last = wave_of(admissions, "ours", start, beds), start + timedelta(days - 1)
    check_overlap(wave, start, last)
    warn_of_gaps(wave, start, last)
    return wave.on_run(start, days)


def test_counts_are_cut_to_the_run_and_divided_by_beds():
    assert daily_per_bed(series(), date(2020, 3, 17), 1, 100).tolist() == [0.2]


def test_an_undated_series_begins_with_the_run():
    assert daily_per_bed(series(first_date=None, per_bed=True), START, 2, None).tolist() == [10, 20]


def test_a_short_series_is_padded_and_reported():
    with pytest.warns(InputWarning) as caught:
        laid = daily_per_bed(series(), date(2020, 3, 15), 6, 10)
    assert laid.tolist() == [0, 1, 2, 3, 0, 0]
    assert "first 1 day" in str(caught[0].message)
    assert "end on 2020-03-18, so the run's last 2 day" in str(caught[-1].message)


def test_published_counts_are_scaled_and_extended_in_the_same_words_for_each_region():
    messages = []
    for area, beds in [("London", 14_658), ("South West", 9_536)]:
        with pytest.warns(InputWarning) as caught:
            laid = daily_per_bed(series(area, date(2020, 3, 19), published=True), START, 6, None)
        assert laid[[0, 3, 5]] == pytest.approx(np.array([5, 10, 30]) * 0.846 / beds)
        messages.append([str(warning.message) for warning in caught])
    assert messages[0] == messages[1]
    assert len(messages[0]) == 2


def test_a_later_extract_of_published_counts_is_not_extended():
    with pytest.warns(InputWarning):
        laid = daily_per_bed(series("London", date(2020, 3, 20), published=True), START, 5, 10)
    assert laid == pytest.approx([0, 0, 0, 0, 0.846])


def test_using_a_regions_beds_for_other_counts_is_reported():
    with pytest.warns(InputWarning, match="region's beds"):
        assert daily_per_bed(series("London"), START, 1, None) == pytest.approx([10 / 14_658])


@pytest.mark.parametrize(
    ("admissions", "beds", "message"),
    [
        (series("St Elsewhere"), None, "St Elsewhere.*--beds"),
        (series(per_bed=True), 100, "already per bed"),
        (series(), 0, "above zero"),
        (series(), float("nan"), "above zero"),
        (series(first_date=date(2020, 3, 13)), 100, "do not overlap"),
        (series(first_date=date(2020, 3, 19)), 100, "do not overlap"),
    ],
)
def test_unusable_combinations_are_refused(admissions, beds, message):
    with pytest.raises(InputError, match=message):
        daily_per_bed(admissions, START, 3, beds)
