"""A question being answered in a process of its own, which can be ended at any moment."""

import io
import json
import re
import subprocess
import sys
import tempfile
import threading
import time
import zipfile
from pathlib import Path
from typing import ClassVar

from .._version import VERSION
from ..api import open_results
from ..errors import InputError
from . import worker
from .form.question import RESULT, SCENARIO, Question
from .form.wording import in_page_words

MOST_AT_ONCE = 2
_COUNT = re.compile(r"(.+): ([\d,]+) of ([\d,]*\d)(?:, about (\d+):(\d+):(\d+) left)?.*")
_README = """These files repeat a result of `hospsim app`, with hospsim {version}.
Unpack them into an empty folder, and run this there. It writes {result}/report.html.

{command}
"""


class Job:
    _running: ClassVar[set["Job"]] = set()

    def __init__(self, question: Question, within: Path) -> None:
        if len(self._running) >= MOST_AT_ONCE:
            raise InputError(f"{MOST_AT_ONCE} runs are going in other tabs. Wait for one, or cancel it.")
        self.question, self.folder = question, Path(tempfile.mkdtemp(dir=within))
        self.cancelled = False
        self._files = question.write(self.folder)
        self._said = "Starting", time.monotonic()
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-X", "utf8", "-m", worker.__name__],
            cwd=self.folder,
            stdin=subprocess.PIPE,
            stderr=subprocess.PIPE,
            encoding="utf-8",
            errors="replace",
            start_new_session=True,  # so that Ctrl+C reaches only the app, which then ends it
        )
        self._running.add(self)
        self._follower = threading.Thread(target=self._follow, daemon=True)
        self._follower.start()

    def _follow(self) -> None:
        question, process = self.question, self._process
        assert process.stdin and process.stderr
        call = {"kind": question.kind, "options": question.options, "arguments": question.arguments}
        try:
            with process:
                print(json.dumps(call | {"scenario": SCENARIO}), file=process.stdin, flush=True)
                for line in process.stderr:
                    self._said = line.strip(), time.monotonic()
                process.wait()
        except BrokenPipeError:  # It was cancelled before it had read the question.
            process.wait()
        finally:
            self._running.discard(self)

    @property
    def running(self) -> bool:
        return self._follower.is_alive()

    def failure(self, question: Question | None) -> dict[str, str]:
        """Why it ended with no answer, by field. A refusal holds while the form asks the same question."""
        if self.running or self.cancelled or self.answered:
            return {}
        last, code = self._said[0], self._process.returncode
        if not last.startswith(worker.ERROR):
            return {"run": f"The run ended unexpectedly, with code {code}, after this: {last}"}
        message = last.removeprefix(worker.ERROR)
        if question != self.question:
            return {}
        return {self.question.field_at_fault(message): in_page_words(message)}

    @property
    def answered(self) -> bool:
        return not (self.running or self.cancelled) and self._process.returncode == 0

    def cancel(self) -> None:
        if self.running:
            self.cancelled = True
            self._process.kill()
            self._follower.join()

    def progress(self) -> tuple[str, float | None]:
        line, when = self._said
        return progress_of(line, time.monotonic() - when)

    def report(self) -> Path:
        return self.folder / RESULT / "report.html"

    def workbook(self) -> Path:
        return open_results(self.folder / RESULT).export("xlsx", self.folder / "workbook")[0]

    def archive(self) -> bytes:
        packed = io.BytesIO()
        with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
            for path in self._files:
                archive.write(path, path.name)
            readme = _README.format(version=VERSION, result=RESULT, command=self.question.command)
            archive.writestr("README.txt", readme)
        return packed.getvalue()


def progress_of(line: str, seconds_since: float) -> tuple[str, float | None]:
    """Words, and the share that is done if it is known. Lines are far apart, so it moves on between them."""
    if not (match := _COUNT.fullmatch(line)):
        return line, None
    done, total = (int(number.replace(",", "")) for number in match.group(2, 3))
    share = done / max(total, 1)
    if not match[4]:
        return f"{match[1]}: {match[2]} of {match[3]}", share
    expected = max(3600 * int(match[4]) + 60 * int(match[5]) + int(match[6]), 1)
    left = max(expected - seconds_since, 1)
    wait = f"{left:.0f} s" if left < 90 else f"{left / 60:.0f} minutes"
    return f"{match[1]}: about {wait} left", 1 - (1 - share) * left / expected
