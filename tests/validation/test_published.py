"""The published figures that the presets are held to. `hospsim validate` shows the others too."""

import json

import pytest
from small import cli

import hospsim
from hospsim.validation import england, masking, utrecht

HELD_TO = {
    "england": (england, 124, ("infected", "cases found", "beds with COVID")),
    "england-published": (
        england,
        100,
        ("susceptible patients", "staff infected before", "staff infected from"),
    ),
    "masking": (masking, 160, ("prevented",)),
    "utrecht": (
        utrecht,
        100,
        ("infections in hospital", "effective R", "share ", "peak of mean", "3d: tests"),
    ),
}


@pytest.mark.parametrize("preset", HELD_TO)
def test_published_figures(preset, monkeypatch):
    module, replicates, quantities = HELD_TO[preset]
    monkeypatch.setattr(module, "_REPLICATES", replicates)
    checks = json.loads(cli("validate", preset, "--json").stdout)
    held = [check for check in checks if any(words in check["quantity"] for words in quantities)]
    assert len(held) >= 3
    assert [check for check in held if not check["within"]] == []


def test_validate_shows_misses(monkeypatch):
    monkeypatch.setattr(masking, "_REPLICATES", 4)
    monkeypatch.setattr(masking, "_FALLS", [("out of reach", "baseline", "staff", 0.99, (0.98, 1))])
    printed = cli("validate", "masking").stdout
    assert "MISS" in printed
    assert "0 of 1 independent figures" in printed


def test_pairing_cuts_the_variance_of_the_vaccine_effect():
    assert hospsim.compare("england-published", "no-vaccine", replicates=40).findings["pairing_gain"][0] > 5
