"""From a spreadsheet to a report, in a real browser."""

import json
import shlex
import sys
import zipfile
from datetime import date, timedelta

import pandas as pd
from playwright.sync_api import expect
from small import cli

import hospsim
from hospsim.app.uploads import MOST_BYTES

MARKUP = "<img src=x onerror=alert(1)>"
WARDS = f"name,bays,beds_per_bay,single_rooms\n{MARKUP},4,6,4\n../other.csv,3,6,6\n"
RECENT = "week_ending,flu_admissions,flu_beds\n" + "".join(
    f"{date(2025, 11, 2) + timedelta(7 * week)},{count},{count - 1}\n"
    for week, count in enumerate((3, 3, 4, 6, 8, 11))
)


def two_hospitals():
    days = [date(2024, 10, 1) + timedelta(day) for day in range(183)]
    rows = [
        f"{day},{name},{size * (day.day % 3 == 0)}" for day in days for name, size in ((MARKUP, 1), ("B", 5))
    ]
    return "\n".join(["date,hospital,admissions", *rows])


def upload(page, label, name, text):
    page.get_by_label(label, exact=True).set_input_files(
        {"name": name, "mimeType": "text/csv", "buffer": text.encode()}
    )


def small_hospital(page):
    page.get_by_label("Beds", exact=True).fill("56")
    page.get_by_label("Single rooms", exact=True).fill("10")
    page.get_by_label("Virus", exact=True).select_option("Flu")
    page.get_by_label("Simulated winters").fill("8")


def answer(page):
    page.get_by_role("button", name="Get the answer").click()
    expect(page.locator("#status")).to_have_text("The answer is ready.")
    return page.frame_locator("#shown-report").locator("body")


def download(page, name):
    with page.expect_download() as started:
        page.get_by_role("link", name=name, exact=True).click()
    return started.value.path()


def downloaded_command(page, folder):
    zipfile.ZipFile(download(page, "Scenario and command")).extractall(folder)
    command = (folder / "README.txt").read_text().splitlines()[-1]
    assert command == page.locator("#command").text_content()
    return shlex.split(command)


def repeat_tables(page, folder, temporary):
    """From the archive alone, the command gives every table that the server has."""
    cli(*downloaded_command(page, folder)[1:], "--no-report")
    (report,) = temporary.rglob("report.html")
    tables = list(report.parent.glob("*.parquet"))
    assert tables
    for table in tables:
        assert pd.read_parquet(table).equals(pd.read_parquet(folder / "result" / table.name))
    return hospsim.open_results("result")


def sheets(workbook):
    with zipfile.ZipFile(workbook) as parts:
        return {name: parts.read(name) for name in parts.namelist() if name.startswith("xl/")}


def tab_to(page, selector):
    for _ in range(80):
        page.keyboard.press("Tab")
        if page.evaluate("selector => document.activeElement.matches(selector)", selector):
            return
    raise AssertionError(f"The keyboard does not reach {selector}")


def test_a_comparison_of_uploaded_files_is_repeated_by_its_downloads(page, here, monkeypatch):
    small_hospital(page)
    page.get_by_label("A list of wards").check()
    upload(page, "Ward list", "../our wards.csv", WARDS)
    expect(page.locator("#hospital_read")).to_contain_text("52 beds on 2 wards, with 10 in single rooms")
    page.get_by_label("My own file").check()
    upload(page, "Your figures", "$(flu) & 'more'.csv", two_hospitals())
    expect(page.locator("#asks-error")).to_contain_text(f"2 areas in column 'hospital': '{MARKUP}', 'B'")
    page.get_by_label("Hospital or area").select_option(label=MARKUP)
    expect(page.locator("#wave_read")).to_contain_text("59 admissions, from 1 October 2024 to 1 April 2025")
    expect(page.get_by_alt_text("The wave, day by day")).to_be_visible()
    page.get_by_label("Masks when viruses are common").uncheck()
    page.get_by_label("Rapid tests on arrival").uncheck()
    page.get_by_label("Air changes added each hour").fill("9")
    page.get_by_text("Prices", exact=True).click()
    page.get_by_label("A bed-day").fill("1,250")
    page.get_by_label("Currency").fill("<i>kr</i>")

    report = answer(page)
    expect(report).to_contain_text("<i>kr</i>")
    assert report.locator("i").count() == page.locator("img[src=x]").count() == 0
    monkeypatch.setattr(sys, "argv", downloaded_command(page, here))
    cli(*sys.argv[1:])
    results = hospsim.open_results("result")
    assert download(page, "Report").read_bytes() == (here / "result/report.html").read_bytes()
    assert sheets(download(page, "Workbook")) == sheets(*results.export("xlsx")) != {}
    baseline, cleaned = results.manifest["scenarios"]
    assert [ward["name"] for ward in baseline["settings"]["wards"]] == [MARKUP, "../other.csv"]
    assert round(52 * sum(baseline["catchments"][0]["admissions_per_bed"])) == 59
    assert baseline["settings"]["prices"]["bed_day"] == 1250
    assert cleaned["settings"]["air"]["cleaner_changes_per_hour"] == 9

    page.get_by_label("Staff", exact=True).fill("300")
    expect(page.locator("#status")).to_contain_text("The form has changed since this answer")


def test_the_best_package_keeps_to_the_budget(page, here, temporary):
    small_hospital(page)
    page.get_by_label("Masks when viruses are common").uncheck()
    page.get_by_label("Rapid tests on arrival").uncheck()
    page.get_by_label("Which package of them is best?").check()
    page.get_by_label("Budget").fill("1")
    page.get_by_role("button", name="Get the answer").click()
    expect(page.locator("#budget-error")).to_contain_text("A budget of 1 GBP is below every option")
    expect(page.get_by_label("Budget")).to_be_focused()

    page.get_by_label("Budget").fill("20,000")
    answer(page)
    results = repeat_tables(page, here, temporary)
    assert results.manifest["budget"] == 20_000
    assert results.best["extra_cost"] <= 20_000


def test_a_forecast_by_keyboard_on_a_phone(page, here, temporary, tmp_path_factory):
    page.set_viewport_size({"width": 360, "height": 740})
    keys, file = page.keyboard, tmp_path_factory.mktemp("own") / "recent.csv"
    file.write_text(RECENT)
    page.on("filechooser", lambda chooser: chooser.set_files(file))  # early: a key can outrun this
    tab_to(page, "#beds")
    keys.type("200")
    tab_to(page, "#virus")
    keys.press("ArrowDown")
    tab_to(page, "[name=source]")
    keys.press("ArrowUp")
    expect(page.locator("#contents")).to_be_visible()
    tab_to(page, "#wave_file")
    keys.press("Space")
    expect(page.locator("#wave_read")).to_contain_text("35 admissions")
    tab_to(page, "#contents")
    keys.press("ArrowDown")
    expect(page.locator("#wave_read")).to_contain_text("flu beds: at most 10")
    for policy in ("rapid_tests", "masks_triggered", "air_cleaning"):
        tab_to(page, f"#with_{policy}")
        keys.press("Space")
    tab_to(page, "[name=kind]")
    keys.press("ArrowUp")
    tab_to(page, "#replicates")
    keys.type("8")
    tab_to(page, "#run")
    keys.press("Enter")
    expect(page.locator("#status")).to_have_text("The answer is ready.")
    expect(page.locator("#report")).not_to_have_attribute("aria-disabled", "true")
    tab_to(page, "#report")
    with page.expect_download() as started:
        keys.press("Enter")
    assert started.value.suggested_filename == "hospsim-report.html"
    assert page.evaluate("document.documentElement.scrollWidth") <= 360

    results = repeat_tables(page, here, temporary)
    assert results.manifest["reference_date"] == "2025-12-07"
    observed = results.findings[results.findings["basis"] == "observed"]
    assert set(observed["target"]) == {"flu_admissions", "flu_beds"}


def test_the_example_starts_as_it_stands_and_can_be_cancelled(page, temporary):
    expect(page.locator(".error:not(:empty)")).to_have_count(0)
    tab_to(page, "#run")
    page.keyboard.press("Enter")
    expect(page.get_by_role("progressbar", name="Runs")).to_be_visible()
    tab_to(page, "#cancel")
    page.keyboard.press("Enter")
    expect(page.locator("#status")).to_have_text("Cancelled.")
    expect(page.locator("#run")).to_be_focused()
    expect(page.locator("#progress")).to_be_hidden()
    (manifest,) = temporary.rglob("manifest.json")
    assert json.loads(manifest.read_text())["complete"] is False


def test_errors_stand_beside_their_fields(page, tmp_path):
    beds = page.get_by_label("Beds", exact=True)
    beds.fill("3001")
    page.get_by_role("button", name="Get the answer").click()
    expect(beds).to_have_accessible_description("Give a whole number from 10 to 3,000.")
    expect(beds).to_have_attribute("aria-invalid", "true")
    expect(beds).to_be_focused()
    beds.fill("300")
    expect(page.locator("#beds-error")).to_be_empty()

    error = page.locator("#wave_file-error")
    page.get_by_label("My own file").check()
    upload(page, "Your figures", "flu.csv", f"date,flu\n2025-01-01,3\n2025-01-02,{MARKUP}\n2025-01-03,4\n")
    expect(error).to_contain_text(MARKUP)
    (tmp_path / "large.csv").write_bytes(b"0" * (MOST_BYTES + 1))
    page.get_by_label("Your figures").set_input_files(tmp_path / "large.csv")
    expect(error).to_contain_text("larger than 10 MB")
