"""The guards and the pacing, on a bench that only keeps a note of what it is told."""

import signal
import socket
import subprocess
import sys
import threading
from http.client import HTTPConnection
from urllib.parse import urlsplit

import pytest
from support.remote import remote
from support.web import PATIENCE_S, serving
from websockets.exceptions import ConnectionClosed, InvalidStatus

from glowbench.core.errors import InputError
from glowbench.web import uploads
from glowbench.web.app import create_app
from glowbench.web.bench import Bench, Update
from glowbench.web.inbox import Inbox, Letter
from glowbench.web.server import listen


class Notebook(Bench):
    is_moving = False

    def __init__(self):
        self.values, self.updates, self.paths = [], 0, []
        self.is_busy, self.may_go_on, self.is_closed = (threading.Event() for _ in range(3))

    def update(self):
        self.updates += 1
        return Update({"values": list(self.values)})

    def do_restore(self, command):
        self.values.append(command.number("value"))

    def do_dawdle(self, _):
        self.is_busy.set()
        self.may_go_on.wait(PATIENCE_S)

    def do_move(self, _):
        self.is_moving = True

    def do_break(self, _):
        raise KeyError("a secret")

    def do_read(self, command):
        upload = command.upload()
        self.paths.append(upload.path)
        if upload.path.read_bytes() == b"bad":
            raise InputError(f"{upload.path}: is bad")

    def close(self):
        self.is_closed.set()


@pytest.fixture(scope="module")
def benches():
    return []


@pytest.fixture(scope="module")
def address(benches):
    def build():
        benches.append(Notebook())
        return benches[-1]

    with serving(create_app({"notebook": build})) as address:
        yield address


@pytest.fixture
def page(address):
    with remote(address, "notebook") as page:
        page.receive()
        yield page


def get(address, path="/", **headers):
    connection = HTTPConnection(urlsplit(address).netloc)
    connection.request("GET", path, headers=headers)
    response = connection.getresponse()
    response.read()
    connection.close()
    return response


def test_the_page_may_load_nothing_from_elsewhere(address):
    response = get(address)
    assert response.status == 200
    assert "default-src 'none'" in response.headers["Content-Security-Policy"]
    assert get(address, Host="localhost:9000").status == 200


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "example.test"},
        {"Host": "127.0.0.1.example.test:8135"},
        {"Origin": "http://example.test"},
        {"Origin": "null"},
        {"Host": "localhost:8135", "Origin": "http://localhost:3000"},
    ],
)
def test_a_foreign_host_or_origin_is_refused(address, headers):
    assert get(address, **headers).status == 403
    # The name only goes into the header: the socket is to our own server.
    ours = urlsplit(address)
    named = f"http://{headers.get('Host', ours.netloc)}/"
    with (
        socket.create_connection((ours.hostname, ours.port)) as plug,
        pytest.raises(InvalidStatus, match="403"),
        remote(named, "notebook", sock=plug, origin=headers.get("Origin")),
    ):
        pass


@pytest.mark.parametrize("path", ["/../app.py", "/%2e%2e/app.py", "/crt/../../app.py"])
def test_only_the_static_folder_is_served(address, path):
    assert get(address, path).status == 404


def test_there_is_no_bench_of_an_unknown_name(address):
    with pytest.raises(InvalidStatus), remote(address, "../notebook"):
        pass


def test_benches_are_limited_and_a_closed_page_frees_one():
    with serving(create_app({"notebook": Notebook}, max_benches=1)) as address:
        with remote(address, "notebook") as first, remote(address, "notebook") as second:
            first.receive()
            with pytest.raises(ConnectionClosed, match="Close another Glowbench tab"):
                second.receive()
            working = [each for each in threading.enumerate() if each.name == "bench"]
        for thread in working:
            thread.join(PATIENCE_S)
        with remote(address, "notebook") as third:
            assert third.ask("restore", value=1) == {"id": 1, "value": None}


def test_of_the_values_that_wait_only_the_newest_is_used(page, benches):
    page.send("dawdle")
    assert benches[-1].is_busy.wait(PATIENCE_S)
    for value in range(200):
        page.send("restore", value=value, key="knob")
    assert page.socket.ping().wait(PATIENCE_S)
    benches[-1].may_go_on.set()
    page.ask("restore", value=-1)
    assert page.state["values"][-2:] == [199, -1]
    assert len(page.state["values"]) < 20


def test_a_command_with_no_key_sees_the_values_before_it():
    inbox = Inbox()
    for key, value in [("a", 1), ("b", 2), ("a", 3), (None, "save"), ("a", 4), ("a", 5)]:
        inbox.put(Letter({"key": key, "value": value}))
    assert [letter.values["value"] for letter in inbox.take()] == [2, 3, "save", 5]


def test_a_page_that_does_not_draw_is_sent_no_queue_of_frames(page, benches):
    page.send("move")
    for _ in range(2):
        page.receive(is_drawn=False)
    page.send("dawdle")
    assert benches[-1].is_busy.wait(PATIENCE_S)
    benches[-1].may_go_on.set()
    page.socket.close()
    assert benches[-1].is_closed.wait(PATIENCE_S)
    assert benches[-1].updates == 3


def test_bad_commands_are_answered_and_the_bench_goes_on(page, caplog):
    assert "unknown do 'close'" in page.ask("close")["error"]
    assert "value must be a number" in page.ask("restore", value="1")["error"]
    assert "no file came" in page.ask("read")["error"]
    assert "a secret" not in page.ask("break")["error"]
    assert "a secret" in caplog.text
    page.ask("restore", value=7)
    assert page.state["values"] == [7]


def test_a_message_that_is_not_ours_closes_the_socket(page):
    page.socket.send("hello")
    with pytest.raises(ConnectionClosed, match="must start with a JSON object"):
        page.receive()


def test_an_upload_has_our_name_and_does_not_outlast_its_use(page, benches, tmp_path):
    page.ask("read", b"good", filename=str(tmp_path / "mine.txt"))
    assert page.ask("read", b"bad", filename="../other.txt")["error"] == "other.txt: is bad"
    good, bad = benches[-1].paths
    assert (good.name, good.exists(), bad.exists()) == ("upload-0.txt", True, False)
    assert not list(tmp_path.iterdir())
    page.ask("read", b"better", filename="mine.txt")
    assert not good.exists()


def test_an_upload_is_limited_in_size(page, monkeypatch):
    monkeypatch.setattr(uploads, "MAX_UPLOAD_BYTES", 10**6)
    reply = page.ask("read", bytes(10**6 + 1), filename="large.png")
    assert reply["error"] == "large.png: is over the limit of 1 MB"


def test_a_port_in_use_is_explained(address):
    with pytest.raises(InputError, match="is in use; choose another with --port"):
        listen(urlsplit(address).port)


def test_serve_listens_on_loopback_until_it_is_interrupted():
    command = [sys.executable, "-m", "glowbench", "serve", "--port", "0", "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as server:
        try:
            address = server.stdout.readline().split()[4].decode()
            assert urlsplit(address).hostname == "127.0.0.1"
            assert get(address).status == 200
        finally:
            server.send_signal(signal.SIGINT)
        assert server.communicate()[1] == b""
    assert server.returncode == 0
