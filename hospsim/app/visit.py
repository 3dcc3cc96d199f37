"""One open page: what follows from each change to its form."""

import asyncio
import shutil
import tempfile
from collections.abc import AsyncIterator, Callable, Iterator
from pathlib import Path
from typing import Any

from htmltools import TagChild
from shiny import Inputs, Outputs, Session, reactive, render, ui
from starlette.responses import FileResponse, PlainTextResponse, Response

from ..errors import InputError
from . import page, uploads
from .chart import chart, in_words
from .form.choices import Ask
from .form.fields import Form
from .form.hospital import Hospital, read_hospital
from .form.question import Question, read_question
from .form.wave import Wave, read_wave
from .job import Job

_POLL_SECONDS = 0.3
_CHART_PIXELS = 210


class Steps:
    """Each step is read again only when one of its own fields changes."""

    def __init__(self, inputs: Inputs, folder: Path) -> None:
        self._inputs, self._folder = inputs, folder
        self._ward_file, self._wave_file = (
            self._upload("ward_file", "wards"),
            self._upload("wave_file", "wave"),
        )
        self.hospital = reactive.calc(self._hospital)
        self.wave = reactive.calc(self._wave)
        self.question = reactive.calc(self._question)

    def sent(self, name: str) -> Any:
        return self._inputs[name]() if self._inputs[name].is_set() else None

    def _upload(self, name: str, role: str) -> Callable[[], Path | str | None]:
        """The latest file, or why it was refused. The one before it is deleted."""
        latest = reactive.value[Path | str | None](None)

        def replace(new: Path | str) -> None:
            if isinstance(old := latest(), Path):
                shutil.rmtree(old.parent, ignore_errors=True)
            latest.set(new)

        @reactive.effect(priority=1)
        @reactive.event(self._inputs[name])
        def arrive() -> None:
            try:
                replace(uploads.keep(self.sent(name), self._folder, role))
            except InputError as error:
                replace(str(error))

        @reactive.effect(priority=1)
        @reactive.event(self._inputs[f"{name}_too_large"])
        def refuse() -> None:
            replace(uploads.TOO_LARGE)

        return latest

    def _hospital(self) -> tuple[Form, Hospital | None]:
        form, file = Form(self.sent), self._ward_file()
        hospital = read_hospital(form, file if isinstance(file, Path) else None)
        return _with_refusal(form, "ward_file", file), hospital

    def _wave(self) -> tuple[Form, Wave]:
        form, file, hospital = Form(self.sent), self._wave_file(), self.hospital()[1]
        wave = read_wave(form, file if isinstance(file, Path) else None, hospital.beds if hospital else None)
        return _with_refusal(form, "wave_file", file), wave

    def _question(self) -> tuple[Form, Question | None]:
        (first, hospital), (second, wave) = self.hospital(), self.wave()
        form = Form(self.sent, first.errors | second.errors)
        return form, read_question(form, hospital, wave)


def _with_refusal(form: Form, name: str, file: Path | str | None) -> Form:
    if isinstance(file, str) and name in form.errors:
        form.errors[name] = file
    return form


def visit(root: Path, inputs: Inputs, outputs: Outputs, session: Session) -> None:
    folder = Path(tempfile.mkdtemp(dir=root))
    steps = Steps(inputs, folder)
    _show_readings(steps)
    run = Run(steps, inputs, session, folder)
    _show_answer(run.answer, session)

    @session.on_ended
    def tidy() -> None:
        run.discard()
        shutil.rmtree(folder, ignore_errors=True)


def _show_readings(steps: Steps) -> None:
    shown = reactive.value[list[Ask]]([])

    @render.ui
    def hospital_read() -> TagChild:
        form, hospital = steps.hospital()
        return page.reading([hospital.summary], form.notes, []) if hospital else None

    @reactive.effect
    def follow_asks() -> None:
        """The lists are not drawn again when one is only answered, which would interrupt the keyboard."""
        asks = steps.wave()[1].asks
        with reactive.isolate():
            if asks != shown():
                shown.set(asks)

    @render.ui
    @reactive.event(shown)
    def asks() -> TagChild:
        return page.asked(shown(), [Form(steps.sent).choice(ask.id, ask.listed) for ask in shown()])

    @render.ui
    def wave_chart() -> TagChild:
        wave = steps.wave()[1]
        panels = bool(wave.admissions) + bool(wave.observed)
        return ui.output_plot("wave_plot", height=panels * _CHART_PIXELS) if panels else None

    @render.plot(alt="The wave, day by day")
    def wave_plot() -> Any:
        wave = steps.wave()[1]
        return chart(wave) if wave.admissions or wave.observed else None

    @render.ui
    def wave_read() -> TagChild:
        form, wave = steps.wave()
        notes = [*form.notes, *steps.question()[0].notes]
        return page.reading(in_words(wave), notes, wave.account) if wave.file else None


class Run:
    """The two buttons, and what the page says of the latest job."""

    def __init__(self, steps: Steps, inputs: Inputs, session: Session, folder: Path) -> None:
        self._steps, self._session, self._folder = steps, session, folder
        self._job: Job | None = None
        self._refusal = ""
        self._presses = reactive.value(0)
        self._pressed = self._was_running = False
        self.answer = reactive.value[Job | None](None)
        reactive.effect(reactive.event(inputs.run)(self._start))
        reactive.effect(reactive.event(inputs.cancel)(self._cancel))
        reactive.effect(self._tell)

    def discard(self) -> None:
        if self._job:
            self._job.cancel()
            shutil.rmtree(self._job.folder, ignore_errors=True)
        self._job = None

    def _start(self) -> None:
        question, self._refusal, self._pressed = self._steps.question()[1], "", True
        if question and not (self._job and self._job.running):
            try:
                job = Job(question, self._folder)
            except (InputError, OSError) as error:
                self._refusal = str(error)
            else:
                self.discard()
                self._job = job
        self._presses.set(self._presses() + 1)

    def _cancel(self) -> None:
        if self._job:
            self._job.cancel()

    async def _tell(self) -> None:
        """app.js shows all this as text. To `seek` is to take the user to the first error."""
        self._presses()
        (form, question), job = self._steps.question(), self._job
        running = bool(job and job.running)
        if running:
            reactive.invalidate_later(_POLL_SECONDS)
        self.answer.set(job if job and not running and job.answered else None)
        errors = form.errors | ({"run": self._refusal} if self._refusal else {})
        failure = job.failure(question) if job and not running else {}
        seek = self._pressed or (self._was_running and bool(failure))
        self._pressed, self._was_running = False, running
        doing, share = job.progress() if job and running else ("", None)
        status = (
            "Working. You can cancel at any time." if running else _status(job, question, errors | failure)
        )
        state = {"errors": errors | failure, "seek": seek, "status": status}
        await self._session.send_custom_message(
            "state", {**state, "running": running, "doing": doing, "share": share}
        )


def _status(job: Job | None, question: Question | None, errors: dict[str, str]) -> str:
    if job and job.answered:
        changed = "The form has changed since this answer. Get the answer again to bring it up to date."
        return "The answer is ready." if job.question == question else changed
    if errors.keys() - {"run"}:
        return "Something needs your attention first. Its message is beside it."
    return "Cancelled." if job and job.cancelled else ""


def _show_answer(answered: Callable[[], Job | None], session: Session) -> None:
    def job() -> Job:
        with reactive.isolate():
            if (latest := answered()) is None:
                raise InputError("There is no answer yet.")
        return latest

    def shown_report(request: Any) -> Response:
        try:
            return FileResponse(job().report(), headers={"Cache-Control": "no-store"})
        except InputError as error:
            return PlainTextResponse(str(error), 404)

    @render.ui
    def answer() -> TagChild:
        if (latest := answered()) is None:
            return page.unanswered()
        return page.answered(latest.question.command, session.dynamic_route("report", shown_report))

    @render.download_button(filename="hospsim-report.html")
    def report() -> Iterator[bytes]:
        yield job().report().read_bytes()

    @render.download_button(filename="hospsim-workbook.xlsx")
    async def workbook() -> AsyncIterator[bytes]:
        yield (await asyncio.to_thread(job().workbook)).read_bytes()

    @render.download_button(filename="hospsim-scenario.zip")
    def scenario() -> Iterator[bytes]:
        yield job().archive()
