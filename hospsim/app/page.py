"""The one screen. Text is escaped wherever it is put, as nothing here is marked as HTML."""

from htmltools import HTMLDependency, Tag, TagChild, TagList, tags
from shiny import ui

from .._version import VERSION
from ..scenario.keys.prices import DEFAULT_CURRENCY
from .form import hospital, policies, question, wave
from .form.choices import Ask
from .form.fields import Number
from .uploads import MOST_BYTES, SUFFIXES

_DOWNLOADS = {"report": "Report", "workbook": "Workbook", "scenario": "Scenario and command"}

# Shiny loads these with any page. None is used, and two have scripts that the guard's policy would block.
_UNUSED = ("shiny-busy-indicators", "bootstrap-datepicker", "ionrangeslider", "strftime", "selectize")


def page() -> Tag:
    return ui.page_fluid(
        *(HTMLDependency(name, "9999") for name in _UNUSED),
        ui.head_content(
            tags.link(rel="stylesheet", href="app.css"),
            tags.link(rel="icon", href="data:,"),
            tags.script(src="app.js", defer=True),
        ),
        tags.header(
            tags.h1("hospsim"),
            tags.p(
                "What would a policy prevent in your hospital this winter, and at what cost? "
                "An example is filled in: change what you know, and ",
                tags.a("get the answer", href="#answer-step"),
                ". Your files stay on this computer.",
            ),
        ),
        tags.p("hospsim has stopped. Start it again, and reload this page.", id="stopped", hidden=True),
        tags.main(tags.div(_hospital(), _wave(), _policies()), _answer()),
        tags.footer(f"hospsim {VERSION}. Its answers are results of a model, not observations."),
        title="hospsim",
        lang="en",
    )


def _step(number: int, title: str, *content: TagChild) -> Tag:
    name = title.lower()
    heading = tags.h2(tags.span(number, class_="number"), " ", title, id=f"{name}-title")
    return tags.section(heading, *content, id=f"{name}-step", aria_labelledby=f"{name}-title", tabindex="-1")


def _field(name: str, control: TagChild, hint: str = "") -> Tag:
    """app.js fills the place for its error, and ties that and the hint to the control."""
    error = tags.p(id=f"{name}-error", class_="error", role="alert")
    return tags.div(
        control, tags.p(hint, id=f"{name}-hint", class_="hint") if hint else None, error, class_="field"
    )


def _number(box: Number, hint: str = "") -> Tag:
    return _field(box.id, ui.input_text(box.id, box.label, box.example, placeholder=box.blank), hint)


def _radios(name: str, label: str, choices: dict[str, str]) -> Tag:
    return _field(name, ui.input_radio_buttons(name, label, choices))


def _select(name: str, label: str, choices: dict[str, str], hint: str = "") -> Tag:
    return _field(name, ui.input_select(name, label, choices), hint)


def _file(name: str, label: str, hint: str) -> Tag:
    control = ui.input_file(name, label, accept=list(SUFFIXES), button_label="Choose a file", placeholder="")
    return _field(name, tags.div(control, data_most_bytes=str(MOST_BYTES)), hint)


def _row(*fields: TagChild) -> Tag:
    return tags.div(*fields, class_="fields")


def _when(name: str, value: str, *content: TagChild) -> Tag:
    return ui.panel_conditional(f"input.{name} === '{value}'", *content)


def _hospital() -> Tag:
    columns = "A row for each ward, with the columns name, bays, beds_per_bay and single_rooms."
    return _step(
        1,
        "Hospital",
        _radios("layout", "Describe it by", hospital.LAYOUTS),
        _when("layout", "list", _file("ward_file", "Ward list", columns)),
        _row(
            _when("layout", "numbers", _number(hospital.BEDS)),
            _when("layout", "numbers", _number(hospital.SINGLE_ROOMS)),
            _number(hospital.STAFF, "Of every kind."),
        ),
        ui.output_ui("hospital_read", aria_live="polite"),
    )


def _wave() -> Tag:
    shape = "A spreadsheet or CSV file, with a column of dates and a count for each day or week."
    beds = "Only a forecast uses occupied beds. Head their column flu_beds, covid_beds or the like."
    winter = "A winter runs for six months from 1 October."
    return _step(
        2,
        "Wave",
        _select("virus", "Virus", wave.VIRUSES),
        _radios("source", "Admissions with it", wave.SOURCES),
        _when(
            "source",
            "file",
            _file("wave_file", "Your figures", shape),
            _field("asks", ui.output_ui("asks")),
            _select("contents", "The file has", wave.CONTENTS, beds),
            _number(wave.FILE_BEDS, "Give this if the figures are for a larger or smaller place."),
            ui.panel_conditional("input.kind !== 'forecast'", _number(wave.WINTER, winter)),
        ),
        ui.output_ui("wave_chart"),
        ui.output_ui("wave_read", aria_live="polite"),
    )


def _policies() -> Tag:
    currency = ui.input_text("currency", "Currency", placeholder=DEFAULT_CURRENCY)
    return _step(
        3,
        "Policies",
        tags.p("Each is added to usual practice. An empty box keeps the value shown in it.", class_="hint"),
        _field("policies", tags.div(*map(_offer, policies.offers()), id="policies")),
        tags.details(
            tags.summary("Prices"),
            tags.p("Most of these are assumed, in pounds of about 2024. Give your own.", class_="hint"),
            _row(*map(_number, policies.PRICES.values())),
            _field("currency", currency, "This is only a label. Nothing is converted."),
        ),
        _number(policies.BUDGET, "The most that a package may add to the winter's cost of controls."),
    )


def _offer(offer: policies.Offer) -> Tag:
    policy = offer.policy
    box = ui.input_checkbox(offer.id, policy.title, policy.name in policies.EXAMPLE)
    settings = ui.panel_conditional(f"input.{offer.id}", _row(*map(_number, offer.settings.values())))
    return tags.div(_field(offer.id, box, f"{policy.description}."), settings, class_="policy")


def _answer() -> Tag:
    threshold = "Gives the chance that cases fill more."
    return _step(
        4,
        "Answer",
        _row(
            _radios("kind", "Your question", question.KINDS),
            _when("kind", "optimise", _select("aim", "Best means", question.AIMS)),
            _when("kind", "forecast", _number(question.WEEKS)),
            _when("kind", "forecast", _number(question.THRESHOLD, threshold)),
            _number(question.REPLICATES, "Fewer are quicker, and less sure."),
        ),
        _field(
            "run",
            tags.div(
                ui.input_action_button("run", "Get the answer", class_="btn-primary"),
                ui.input_action_button("cancel", "Cancel", hidden=True),
                class_="buttons",
            ),
        ),
        tags.div(
            tags.progress(max="1", aria_labelledby="doing"), tags.p(id="doing"), id="progress", hidden=True
        ),
        tags.p(id="status", role="status"),
        ui.output_ui("answer"),
    )


def asked(asks: list[Ask], answers: list[str]) -> TagList:
    return TagList(
        *(
            ui.input_select(ask.id, ask.label, ask.listed, selected=answer)
            for ask, answer in zip(asks, answers, strict=True)
        )
    )


def reading(facts: list[str], notes: list[str], account: list[str]) -> TagList:
    details = tags.details(tags.summary("How the file was read"), tags.ul(*map(tags.li, account)))
    return TagList(
        *(tags.p(fact, class_="fact") for fact in facts),
        *(tags.p(note, class_="note") for note in dict.fromkeys(notes)),
        details if account else None,
    )


def unanswered() -> Tag:
    text = "The report will appear here, with a workbook of its figures and the files that repeat it."
    return tags.p(text, class_="hint")


def answered(command: str, report_address: str) -> TagList:
    buttons = (ui.download_button(name, label) for name, label in _DOWNLOADS.items())
    return TagList(
        tags.div(tags.strong("Download"), *buttons, class_="buttons"),
        tags.details(
            tags.summary("Repeat this result"),
            tags.p("Unpack “Scenario and command” into an empty folder, and run this there:"),
            tags.pre(command, id="command"),
        ),
        # No script may run in it. It keeps its origin so that app.js can measure its height.
        tags.iframe(src=report_address, title="The report", sandbox="allow-same-origin", id="shown-report"),
    )
