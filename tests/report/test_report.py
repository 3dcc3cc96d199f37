import os
import re
import shutil
import subprocess
from html.parser import HTMLParser

import pandas as pd
import pytest
from matplotlib.figure import Figure
from small import cli, flags, small

import hospsim
from hospsim.report.spreadsheet import write_csv
from hospsim.report.wording import number
from hospsim.results.transmissions import infections

HOSTILE = "=1+1 <script>alert(1)</script> $\\frac{ \x1b[31m 病棟"
BROWSER = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
RATE = "mixing.staff_to_staff_per_contact"


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.links, self.text = [], [], ""
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.links += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.text += data


def page_of(results):
    return Page(results.report().read_text(encoding="utf-8"))


@pytest.fixture(scope="module")
def comparison():
    return hospsim.compare(
        small(ensemble="england"), ["masks-universal", "no-masks"], replicates=24, events=True
    )


def test_a_comparison_opens_with_its_answer_and_ends_with_its_command(comparison):
    page, row = page_of(comparison), comparison.findings.iloc[1]
    answer = (
        f"“Masks at all times” prevents {number(row.averted)} patient infections ({row.percent:.0f}%; 95%"
    )
    order = [page.text.index(words) for words in (answer, "Who infects whom", "Assumptions", "hospsim run ")]
    assert order == sorted(order)
    assert "“No masks” changes nothing here" in page.text
    assert len(page.links) == 9
    assert all(link.startswith("data:image/svg") for link in page.links)


def test_figures_come_as_matplotlib_png_and_svg_and_tables_as_csv(comparison):
    figures = comparison.figures()
    assert list(figures) == [
        "ranking",
        "trade-off",
        "course",
        "positivity",
        "wards",
        "routes",
        "tree",
        "generation-times",
    ]
    assert all(isinstance(figure, Figure) and figure.axes[0].get_xlabel() for figure in figures.values())
    widths = [bar.get_width() for bar in figures["routes"].axes[0].containers[0]]
    assert sum(widths[:5]) == pytest.approx(comparison.findings["baseline"][0])
    cli("report", comparison.path, "--export", "png", "--export", "svg", "--export", "csv")
    assert (comparison.path / "png/tree.png").read_bytes().startswith(b"\x89PNG")
    assert "Staff to colleague" in (comparison.path / "svg/routes.svg").read_text(encoding="utf-8")
    pd.testing.assert_frame_equal(pd.read_csv(comparison.path / "csv/findings.csv"), comparison.findings)


def test_generation_times_follow_the_course_of_infection():
    course = {"disease.latent_days": 3, "disease.presymptomatic_days": 1, "disease.recovery_days": 1}
    scenario = small(**course, **{RATE: 0.006, "community.staff_scale": 1})
    days = infections(hospsim.run(scenario, replicates=3, events=True))["generation_days"].dropna()
    assert len(days) > 50
    assert days.round(6).between(3, 5).all()


@pytest.mark.parametrize(
    ("vary", "options", "expected"),
    [
        ({RATE: [0.001, 0.003], "ppe.wards": ["none", "all"]}, {}, "heat-map-1"),
        ({RATE: "1e-4..1e-2:log", "pcr.sensitivity": "0.5..1"}, {"samples": 20}, "heat-map-1"),
        ({"staff.cohorting": [True, False]}, {"policies": "masks-universal"}, "sweep-1"),
    ],
)
def test_sweeps_have_reports(vary, options, expected):
    results = hospsim.sweep(small(), vary, replicates=1, outcomes="staff_infections", **options)
    assert f'id="{expected}"' in results.report().read_text(encoding="utf-8")
    assert "the mean runs from" in page_of(results).text


def test_a_sensitivity_report_names_the_key_that_matters():
    vary = {RATE: "1e-4..4e-3", "patients.male_prob": "0.4..0.6"}
    results = hospsim.sensitivity(small(), vary, samples=16, outcomes="staff_infections")
    assert "the rate of spread between colleagues matters most" in (text := page_of(results).text)
    assert RATE in text


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("changes", [{"days": 1}, {"disease.transmissibility": 0}, {"staff.count": 0}])
def test_a_report_of_next_to_nothing(changes):
    results = hospsim.compare(small(**changes), "masks-universal", replicates=1, events=True)
    assert not re.search(r"\bnan\b", page_of(results).text)


def test_run_writes_the_report_unless_told_not_to(here):
    assert "report.html" in cli("run", "-n", 2, *flags(), "--out", "with").stdout
    cli("run", "-n", 2, *flags(), "--out", "without", "--no-report")
    assert [path.parent.name for path in here.glob("*/report.html")] == ["with"]
    assert ".html" in cli("report", "with", "--out", "with/manifest.json", code=2).stderr
    assert "not a result folder" in cli("report", ".", code=2).stderr


def test_names_from_files_stay_text(here):
    policy = here / "=cmd <b>$x_$.toml"
    policy.write_text("description = '<img src=x onerror=alert(1)>'\nisolation.symptoms_days = 10\n")
    wards = [{"name": HOSTILE, "count": 5, "bays": 4}]
    results = hospsim.compare(small().changed({"wards": wards}), policy.name, replicates=3)
    page = page_of(results)
    assert not {"script", "b"} & set(page.tags)
    assert "<img src=x" in page.text
    assert all(path.stat().st_size for path in results.export("png"))
    assert "\x1b" not in "".join(path.read_text(encoding="utf-8") for path in results.export("svg"))
    write_csv(here / "out.csv", [pd.DataFrame({"@name": [HOSTILE, "-2+3", "plain"], "value": [-1, 2, 3]})])
    assert pd.read_csv("out.csv").to_dict("list") == {
        "'@name": [f"'{HOSTILE}", "'-2+3", "plain"],
        "value": [-1, 2, 3],
    }


@pytest.mark.skipif(not BROWSER, reason="needs Chromium")
def test_a_browser_draws_the_report(comparison, tmp_path):
    from matplotlib.image import imread

    quiet = ["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking"]
    quiet += ["--disable-component-update", "--disable-sync", *["--no-sandbox"] * (os.geteuid() == 0)]
    shot = [
        f"--screenshot={tmp_path}/page.png",
        "--window-size=1000,3500",
        f"--user-data-dir={tmp_path}/profile",
    ]
    subprocess.run(
        [BROWSER, "--headless", *quiet, *shot, comparison.report().as_uri()], check=True, timeout=120
    )
    pixels = (255 * imread(tmp_path / "page.png")[..., :3]).round()
    assert (pixels == (0xD5, 0x5E, 0)).all(axis=2).sum() > 50  # only figures have this colour
