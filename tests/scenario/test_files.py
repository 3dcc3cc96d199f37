import pytest
from small import cli

import hospsim
from hospsim import InputError, InputWarning
from hospsim.scenario.sources.documents import shipped_names

XML = "<?xml version='1.0'?>\n<parameters>\n<hcws>600</hcws><bP2P>0.01</bP2P>\n{}</parameters>"


def test_an_xml_file_changes_the_english_preset(here):
    (here / "run.xml").write_text(
        XML.format("<testPeriodSteps>3</testPeriodSteps><colour>4</colour><taste>1</taste>")
    )
    with pytest.warns(InputWarning, match="does not use: colour, taste") as warned:
        scenario = hospsim.load("run.xml")
    assert len(warned) == 1
    assert (scenario.settings.staff.count, scenario.settings.testing.result_delay_hours) == (600, 12)
    assert scenario.settings.mixing.bay_rate_per_4h == 0.01
    assert "mixing.bay_rate_per_4h" not in scenario.ensemble.keys


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (XML.format("<testSens>1.2</testSens>"), "testSens"),
        (XML.format("<readmitPorb>0.1</readmitPorb>"), "readmitProb"),
        (XML.format("<wards>many</wards>"), "not a usable number"),
        (XML.format("<open>"), "not valid XML"),
        ('<!DOCTYPE p [<!ENTITY n "600">]><p><hcws>&n;</hcws></p>', "not expanded"),
    ],
)
def test_bad_xml_is_refused(here, text, words):
    (here / "run.xml").write_text(text)
    with pytest.raises(InputError, match=words):
        hospsim.load("run.xml")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("newline", ["\r\n", "\r"])
@pytest.mark.parametrize(
    ("name", "text"),
    [("a.toml", "# Hôpital\n[staff]\ncount = 600\n"), ("a.xml", XML.format("<!-- Hôpital -->"))],
)
def test_encodings_and_line_ends(here, name, text, encoding, newline):
    (here / name).write_bytes(text.replace("\n", newline).encode(encoding))
    assert hospsim.load(name).settings.staff.count == 600


@pytest.mark.parametrize("preset", shipped_names("presets"))
def test_the_file_that_init_writes_is_its_preset(here, preset):
    cli("init", preset, "own.toml")
    own, shipped = hospsim.load("own.toml"), hospsim.load(preset)
    assert (own.settings, own.ensemble) == (shipped.settings, shipped.ensemble)


@pytest.mark.parametrize("change", ["wards.count=10000", "staff.count=2000000", "days=1000000"])
def test_sizes_past_the_limits_are_refused(here, change):
    assert change.partition("=")[0].partition(".")[0] in cli("run", "--set", change, code=2).stderr
    assert not list(here.iterdir())
