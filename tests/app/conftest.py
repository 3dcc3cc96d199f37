import os
import shutil

import pytest
from small import process


@pytest.fixture(scope="session")
def temporary(tmp_path_factory):
    """The server's temporary folder."""
    return tmp_path_factory.mktemp("server")


@pytest.fixture(scope="session")
def address(temporary):
    """The command as users give it. It must end quietly, and leave none of their files."""
    server = process("app", "--port", 0, "--no-browser", env=os.environ | {"TMPDIR": str(temporary)})
    try:
        yield server.stdout.readline().split()[-1]
    finally:
        server.terminate()
        said = server.communicate(timeout=60)[1]
    assert "Traceback" not in said
    assert list(temporary.glob("hospsim*")) == []


@pytest.fixture(scope="module")
def browser():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not chromium:
        pytest.skip("the app's journeys need Chromium on the PATH, as from `apt-get install chromium`")
    from playwright.sync_api import expect, sync_playwright

    expect.set_options(timeout=60_000)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)


@pytest.fixture
def page(browser, address, hospitals):
    """Whatever a test does, the page asks no other server for anything, and no script fails or is blocked."""
    page, faults = browser.new_page(viewport={"width": 1366, "height": 900}), []
    page.set_default_timeout(60_000)
    page.on("request", lambda sent: sent.url.startswith((address, "data:")) or faults.append(sent.url))
    page.on("pageerror", faults.append)
    page.on("dialog", faults.append)
    page.on("console", lambda line: "Content Security Policy" in line.text and faults.append(line.text))
    page.goto(address)
    page.wait_for_selector("#wave_plot img")
    yield page
    page.close()
    assert faults == []
