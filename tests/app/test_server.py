"""Whom the server answers, and what it takes from them. Every request goes to the tests' own server."""

import http.client
import importlib
import socket
import tempfile
from urllib.parse import urlsplit

import pytest
from small import cli

from hospsim import InputError
from hospsim.app import serving, uploads
from hospsim.app.job import Job, progress_of

WEBSOCKET = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "aG9zcHNpbSdzIHRlc3RzIQ==",
}


def ask(address, path="/", method="GET", **headers):
    connection = http.client.HTTPConnection("127.0.0.1", urlsplit(address).port, timeout=120)
    connection.request(method, path, headers={name.replace("_", "-"): text for name, text in headers.items()})
    response = connection.getresponse()
    connection.close()
    return response


def test_only_its_own_names_are_answered(address):
    port = urlsplit(address).port
    assert ask(address).status == ask(address, Host=f"localhost:{port}").status == 200
    assert ask(address).getheader("Content-Security-Policy").startswith("default-src 'self';")
    for host in (f"other.test:{port}", f"127.0.0.1.other.test:{port}", "127.0.0.1", "127.0.0.1:1", ""):
        assert ask(address, Host=host).status == 403
        assert ask(address, "/websocket/", Host=host, Origin=f"http://{host}", **WEBSOCKET).status == 403


def test_only_its_own_page_is_answered(address):
    assert ask(address, "/websocket/", Origin=address.rstrip("/"), **WEBSOCKET).status == 101
    assert ask(address, "/websocket/", **WEBSOCKET).status == 403
    assert ask(address, "/session/a/upload/b", "POST").status == 403
    for origin in ("http://other.test", "null", "http://127.0.0.1:1"):
        assert ask(address, "/websocket/", Origin=origin, **WEBSOCKET).status == 403
        assert ask(address, "/session/a/upload/b", "POST", Origin=origin).status == 403
        assert ask(address, Origin=origin).status == 403
    assert ask(address, "/app.js", Sec_Fetch_Site="cross-site", Sec_Fetch_Dest="script").status == 403
    assert ask(address, Sec_Fetch_Site="same-site", Sec_Fetch_Dest="iframe").status == 403
    assert ask(address, Sec_Fetch_Site="cross-site", Sec_Fetch_Dest="document").status == 200  # a link


def test_an_upload_is_bounded_before_it_is_read(address):
    def post(**headers):
        return ask(address, "/session/a/upload/b", "POST", Origin=address.rstrip("/"), **headers).status

    assert post(Content_Length=str(uploads.MOST_BYTES + 1)) == 413
    assert post(Transfer_Encoding="chunked") == 411


def test_it_listens_on_this_computer_only_and_finds_a_free_port(monkeypatch):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        monkeypatch.setattr(serving, "USUAL_PORT", port)
        with serving._listening(None) as listener:
            assert listener.getsockname()[0] == "127.0.0.1"
            assert listener.getsockname()[1] != port
        assert f"Cannot listen on port {port}" in cli("app", "--port", port, code=2).stderr


def test_the_command_names_the_extra_that_it_lacks(monkeypatch):
    monkeypatch.setattr(importlib.import_module("hospsim.cli.app"), "find_spec", lambda name: None)
    assert 'pip install -e ".[app]"' in cli("app", code=2).stderr


@pytest.mark.parametrize(
    ("name", "kept"),
    [
        ("Flu 2025.XLSX", "wave-Flu_2025.xlsx"),
        ("../../scenario.toml", "wave-scenario.txt"),
        ("C:\\data\\--set=x;.py", "wave---set_x_.txt"),
        ("..", "wave-...txt"),
    ],
)
def test_an_uploads_name_is_not_a_path(tmp_path, monkeypatch, name, kept):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    received = tmp_path / "fileupload-a/job/0.csv"
    received.parent.mkdir(parents=True)
    received.write_text("figures")
    path = uploads.keep([{"name": name, "datapath": str(received)}], tmp_path / "visit", "wave")
    assert (path.parents[2], path.name, path.read_text()) == (tmp_path / "visit", kept, "figures")


def test_a_path_that_the_browser_names_is_not_taken(tmp_path):
    (private := tmp_path / "private.csv").write_text("figures")
    for sent in ([{"name": "a.csv", "datapath": str(private)}], str(private), [{}], 3):
        with pytest.raises(InputError, match="did not arrive"):
            uploads.keep(sent, tmp_path / "visit", "wave")
    assert private.exists()


def test_a_third_run_must_wait(monkeypatch, tmp_path):
    monkeypatch.setattr(Job, "_running", {"one", "another"})
    with pytest.raises(InputError, match="other tabs"):
        Job(None, tmp_path)


def test_progress_moves_on_between_lines():
    line = "Runs: 400 of 1,600, about 0:00:30 left"
    assert progress_of(line, 0) == ("Runs: about 30 s left", 0.25)
    assert progress_of(line, 20) == ("Runs: about 10 s left", 0.75)
    assert progress_of(line, 999)[1] < 1
    assert progress_of("Runs: 16 of 16 in 1.5 s", 0) == ("Runs: 16 of 16", 1)
    assert progress_of("Writing the report", 0) == ("Writing the report", None)
