import subprocess
import sys
from datetime import date

import numpy as np
import pytest
from scipy.interpolate import BSpline

import hospsim
from hospsim.errors import InputError, InputWarning
from hospsim.regions.england import find_region, match_region, regions
from hospsim.regions.refit.splines import fit_curve
from hospsim.waves.curves import curve_names, named_wave, regional_wave, spline_basis

pytestmark = pytest.mark.filterwarnings("error")


def test_the_regions_make_up_england():
    assert len(regions()) == 7
    assert sum(region.beds for region in regions()) == 95_648
    assert sum(region.population for region in regions()) == 56_550_138


def test_alpha_reaches_its_midpoint_in_london_on_3_december():
    london = find_region("London")
    assert (london.variant_ceiling, london.variant_rate_per_day) == (0.977, 0.0999)
    assert london.variant_midpoint.isoformat() == "2020-12-03T12:36:00"


@pytest.mark.parametrize("name", ["north_east-AND yorkshire", "North East & Yorkshire", "e40000009", "Y63"])
def test_a_region_is_found_by_any_spelling_or_code(name):
    assert find_region(name).name == "North East and Yorkshire"


def test_an_unknown_region_suggests_the_nearest():
    assert match_region("Midland") is None
    with pytest.raises(InputError, match="Did you mean 'Midlands'"):
        find_region("Midland")


def test_admissions_halve_every_three_days_before_publication():
    curve = regional_wave(find_region("London")).on_run(date(2020, 3, 1), 425)
    assert curve[[0, 15]] == pytest.approx([curve[18] / 64, curve[18] / 2])
    assert curve[18:].sum() == pytest.approx(72_740 * 0.846 / 14_658, rel=0.001)


def test_admissions_after_the_curve_are_zero_and_reported():
    with pytest.warns(InputWarning, match="last 2 day"):
        late = hospsim.load("england", {"region": "London", "start_date": "2021-04-29", "days": 3})
    assert [value > 0 for value in late.catchments[0].admissions_per_bed[-3:]] == [True, False, False]


def test_the_basis_agrees_with_scipy():
    expected = BSpline.design_matrix(np.linspace(0, 5, 30), np.arange(-3.0, 9), 3).toarray()
    assert spline_basis(30, 8) == pytest.approx(expected)


def test_a_fit_recovers_exponential_growth():
    observed = 3 * np.exp(0.05 * np.arange(60))
    assert fit_curve(observed, date(2020, 1, 1), 8, scale=2).values() == pytest.approx(2 * observed, rel=1e-3)


def test_the_readers_import_no_heavy_library():
    code = "import sys, hospsim.inputs.admissions; print({'pandas', 'scipy'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def test_the_utrecht_curves_are_zero_outside_their_dates():
    assert curve_names() == ("utrecht-admissions", "utrecht-prevalence")
    admissions, prevalence = (named_wave(name).on_run(date(2019, 12, 30), 250) for name in curve_names())
    assert np.flatnonzero(admissions)[[0, -1]].tolist() == [59, 216]
    assert np.flatnonzero(prevalence)[[0, -1]].tolist() == [49, 238]
    assert admissions.sum() == pytest.approx(158, abs=0.02)
    assert prevalence.max() == pytest.approx(0.0042, rel=0.1)


def test_an_unknown_curve_suggests_the_nearest():
    with pytest.raises(InputError, match="Did you mean 'utrecht-admissions'"):
        named_wave("utrecht-admision")
