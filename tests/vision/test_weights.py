import os
import subprocess
import sys
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from socketserver import StreamRequestHandler, TCPServer

import pytest
from pictures import COFFEE, ROCKET, edit_of

from darkroom import DarkroomError, Photo
from darkroom.cli.commands import run
from darkroom.vision import weights
from darkroom.vision.registry import VISION

SKY = edit_of(regions=[{"select": "sky", "exposure": -1}])


@pytest.fixture
def hub():
    """A stand-in on this machine, which serves `body` and notes what it was asked."""

    class Handler(BaseHTTPRequestHandler):
        def do_HEAD(self):
            server.asked.append((self.command, self.path))
            self.send_response(200)
            self.send_header("X-Repo-Commit", VISION.revision)
            self.send_header("ETag", VISION.sha256)
            self.send_header("Content-Length", str(len(server.body)))
            self.end_headers()

        def do_GET(self):
            self.do_HEAD()
            self.wfile.write(server.body)

        def log_message(self, *arguments):
            pass

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.asked = []
        thread = threading.Thread(target=server.serve_forever)
        thread.start()
        yield server
        server.shutdown()
        thread.join()


def fetch_from(hub, body, **variables):
    hub.body = body
    program = "from darkroom.vision.fetching import *; fetch_weights(NETWORKS[0], print)"
    environment = {name: value for name, value in os.environ.items() if "proxy" not in name.lower()}
    environment |= {"HF_ENDPOINT": f"http://127.0.0.1:{hub.server_port}", "HF_HUB_OFFLINE": "0"}
    environment |= variables
    command = [sys.executable, "-c", program]
    return subprocess.run(command, env=environment, capture_output=True, text=True)


@pytest.mark.long
def test_a_cut_or_wrong_download_is_refused_and_can_be_retried(vision, no_weights, hub):
    sound = vision.read_bytes()
    for body in (sound[:100_000], sound[:-1] + b"?"):
        assert "cut short or not the right file" in fetch_from(hub, body).stderr
        assert list(no_weights.iterdir()) == []
    progress = fetch_from(hub, sound).stdout.split()
    assert len(progress) > 2 and float(progress[-1]) == 1
    assert weights.checked_weights().read_bytes() == sound
    assert all(VISION.revision in path for _, path in hub.asked if "/resolve/" in path)
    assert {method for method, _ in hub.asked} == {"HEAD", "GET"}
    hub.asked.clear()
    assert (fetch_from(hub, b"").returncode, hub.asked) == (0, [])


def test_setup_takes_them_from_a_folder(vision, no_weights, tmp_path, capsys):
    assert run(["setup", "--from", str(tmp_path)], None) == 1
    assert "model.safetensors: No such file" in capsys.readouterr().err
    assert run(["setup", "--from", str(vision.parent)], None) == 0
    assert weights.has_weights()


def test_without_them_the_api_and_the_commands_say_what_to_run(no_weights, tmp_path, capsys):
    with pytest.raises(DarkroomError, match="missing; run `darkroom setup`"):
        Photo.open(ROCKET).render(SKY)
    arguments = ["export", ROCKET, "--set", 'regions.0={"select": "people"}']
    assert run([*arguments, "-o", str(tmp_path / "out.jpg")], None) == 1
    assert "run `darkroom setup`" in capsys.readouterr().err
    assert not (tmp_path / "out.jpg").exists()


def test_damaged_weights_are_not_used(no_weights):
    with (no_weights / VISION.file_name).open("wb") as file:
        file.truncate(VISION.bytes)
    with pytest.raises(DarkroomError, match="damaged; run `darkroom setup`"):
        Photo.open(ROCKET).render(SKY)
    assert not weights.has_weights()


def test_cut_weights_do_not_change_a_match_in_silence(no_weights):
    (no_weights / VISION.file_name).write_bytes(b"cut short")
    photo = Photo.open(ROCKET)
    for attempt in (
        lambda: photo.match(COFFEE),
        lambda: photo.match_shoot(photo),
        lambda: photo.render(edit_of(look={"model": COFFEE, "skin": {}}), 50),
    ):
        with pytest.raises(DarkroomError, match="damaged; run `darkroom setup`"):
            attempt()


def test_the_download_goes_through_a_socks_proxy(no_weights, hub):
    class Proxy(StreamRequestHandler):
        """It answers for the hub itself, whatever address it is asked for."""

        def handle(self):
            self.connection.recv(9)
            self.wfile.write(b"\5\0")
            asked.append(self.connection.recv(99))
            self.wfile.write(b"\5\0\0\1" + bytes(6))
            hub.RequestHandlerClass(self.connection, self.client_address, hub)

    asked = []
    with TCPServer(("127.0.0.1", 0), Proxy) as proxy:
        threading.Thread(target=proxy.serve_forever).start()
        result = fetch_from(
            hub, b"not them", all_proxy=f"socks://127.0.0.1:{proxy.server_address[1]}/"
        )
        proxy.shutdown()
    assert asked and "cut short or not the right file" in result.stderr
