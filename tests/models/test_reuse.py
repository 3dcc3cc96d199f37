"""What was built for one scenario, and is used again for another, must change no result."""

from contextlib import suppress

import numpy as np
import pytest
from small import SMALL, small

import hospsim
from hospsim.kernels.structs import Struct
from hospsim.models.hospital import remaking
from hospsim.models.hospital.contacts import mixing
from hospsim.models.hospital.model import HospitalModel
from hospsim.models.hospital.outputs import outcome_tables
from hospsim.models.hospital.state import new_hospital
from hospsim.scenario import drawing, ensemble
from hospsim.scenario.scenario import member
from hospsim.scenario.sources.documents import flatten

CHANGES = [
    {"isolation.symptoms_days": 3},
    {"tick_minutes": 120},
    {"days": 40},
    {"wards.count": 9},
    {"beds.single_room_share": 0.6},
    {"vaccination.staff_share": 0.9},
    {"admissions.scale": 2},
    {"masks.adherence_with_patients": 0.7},
    {"pcr.sensitivity": 0.5},
    {"on_wards.ward.masks.adherence_with_staff": 0.9},
    {"disease.transmissibility": 1.3},
    {"mixing.colleagues_met_per_4h": 1.5},
    {"staff.shift_hours": 8},
    {"staff.ward_based_share": 0.55},
]
OF_ONE_PATHOGEN = [
    {"rsv.isolation.symptoms_days": 3},
    {"rsv.testing.panel": "own"},
    {"flu.testing.panel": "own"},
    {"rsv.screening.interval_days": 7},
    {"norovirus.closures.bay_cases": 3},
    {"norovirus.mixing.bay_rate_per_4h": 0.01},
    {"on_wards.ward.norovirus.closures.bay_cases": 3},
]


def contents(member):
    if isinstance(member, Struct):
        return {name: contents(value) for name, value in member.__getstate__().items()}
    return list(map(contents, member)) if isinstance(member, tuple | list) else np.asarray(member).tobytes()


def rules_of(scenario):
    model = HospitalModel(scenario)
    hospital = new_hospital(model._usual_shape, *model._in_force())
    first = next(model._plan(hospital, 1, model._ends))
    return contents((first.new, first.contacts))


def forget_what_was_built():
    for cached in (remaking._shelf, mixing._mixing, ensemble._setter, drawing._fixing):
        cached.cache_clear()


@pytest.mark.filterwarnings("ignore::hospsim.InputWarning")
@pytest.mark.parametrize("preset", ["england", "winter"])
def test_rules_that_are_made_from_others_are_those_that_would_be_made_anew(preset):
    usual = hospsim.load(preset)
    in_turn = [usual.changed(changes) for changes in CHANGES + OF_ONE_PATHOGEN * (preset == "winter")]
    for scenario in (*in_turn, usual.with_policy("air-cleaning")):
        before, remade = rules_of(usual), rules_of(scenario)
        forget_what_was_built()
        assert remade == rules_of(scenario) != before


def each_key_changed(scenario):
    for name, value in flatten(scenario.settings.model_dump()):
        if type(value) in (bool, int, float):
            other = {bool: not value, int: value + 1, float: 0.9 * value or 0.5}[type(value)]
            with suppress(hospsim.InputError):
                yield name, scenario.changed({name: other})


@pytest.mark.filterwarnings("ignore::hospsim.InputWarning")
@pytest.mark.parametrize("preset", ["england", "masking", "norovirus"])
def test_whichever_key_changes_no_outdated_part_is_used(preset):
    usual, acted = hospsim.load(preset), 0
    for name, scenario in each_key_changed(usual):
        before, remade = rules_of(usual), rules_of(scenario)
        remaking._shelf.cache_clear()
        assert remade == rules_of(scenario), name
        acted += remade != before
    assert acted > 80


def test_a_part_that_asks_only_whether_a_section_is_set_depends_on_that():
    def make(settings):
        return {"listed": settings.network is not None}

    listed, mixed = (remaking.Part(make, small(preset).settings) for preset in ("masking", "england"))
    for one, other in ((listed, mixed), (mixed, listed)):
        assert remaking._Piece(one).serves(one)
        assert not remaking._Piece(one).serves(other)


def test_a_part_is_kept_when_only_another_key_of_its_section_changes():
    usual = hospsim.load("flu")
    (before,), (after,) = (
        HospitalModel(each)._in_force().traits
        for each in (usual, usual.changed({"disease.transmissibility": 2}))
    )
    assert after.susceptibility_after is before.susceptibility_after
    assert not np.array_equal(after.community_hazard, before.community_hazard)


@pytest.mark.filterwarnings("ignore::hospsim.InputWarning")
@pytest.mark.parametrize("changes", [{"isolation.symptoms_days": 3}, *OF_ONE_PATHOGEN[:2]])
def test_a_change_leaves_every_pathogens_other_sections_the_very_same(changes):
    usual = hospsim.load("winter")
    one, other = usual.changed(changes), usual.changed(changes)
    assert one.ensemble is other.ensemble
    before, after = member(one, 7), member(other, 7)
    assert all(a.disease is b.disease for a, b in zip(before.each_pathogen, after.each_pathogen, strict=True))
    assert after == member(hospsim.load("winter", changes), 7) != member(usual, 7)


@pytest.mark.parametrize("preset", SMALL)
def test_a_hospital_that_has_had_a_worse_winter_gives_what_a_new_one_does(preset):
    model = HospitalModel(small(preset))
    worse = HospitalModel(small(preset, **{"disease.transmissibility": 5, "staff.replace_absent": True}))
    room = model.room(False)
    assert worse.shape(room) == model.shape(room)
    worse.simulate(2, range(2), False)
    reused = model.simulate(1, range(3), False)
    fresh = [model._outcome(model.replicate(1, replicate, room), 1, replicate) for replicate in range(3)]
    for name, table in outcome_tables("baseline", model.settings, model.listing, fresh, reused).items():
        assert table.to_pandas().equals(reused[name].to_pandas())


def test_a_set_is_put_into_each_scenarios_own_sections():
    usual = hospsim.load("england")
    key, other = "mixing.bay_rate_per_4h", "mixing.colleagues_met_per_4h"
    assert key in usual.ensemble.keys
    assert other not in usual.ensemble.keys
    for replicate in (0, 1, 0):
        for met in (1.5, 2.5):
            rates = member(usual.changed({other: met}), replicate).mixing
            assert (rates.bay_rate_per_4h, rates.colleagues_met_per_4h) == (
                usual.ensemble.row(replicate)[key],
                met,
            )


def test_of_two_entries_for_one_ward_the_later_prevails_whatever_was_built_before():
    entries = [("ward", 0.0), ("ward 1", 1.0)]
    masked = []
    for in_order in (entries, entries[::-1]):
        changes = {f"on_wards.{name}.masks.adherence_with_patients": share for name, share in in_order}
        (traits,) = HospitalModel(small(**changes))._in_force().traits
        masked.append(int((traits.to_patient[0] < 1).sum()))
    assert masked == [1, 0]
