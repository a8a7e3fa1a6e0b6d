import hashlib
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest
from click.testing import CliRunner

from headtx_tools.cli import main
from headtx_tools.install import image

GOOD = b"a stand-in for the image" * 1000


class Mirror(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append(self.path)
        if self.path == "/absent":
            self.send_error(404)
            return
        self.send_response(200)
        if self.path == "/endless":
            self.end_headers()
            try:
                while True:
                    self.wfile.write(GOOD)
            except ConnectionError:
                return
        self.send_header("Content-Length", str(len(GOOD)))
        self.end_headers()
        self.wfile.write({"/good": GOOD, "/altered": GOOD.upper(), "/cut": GOOD[:5000]}[self.path])

    def log_message(self, *arguments):
        pass


@pytest.fixture
def home(tmp_path, monkeypatch):
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.delenv(image.VARIABLE, raising=False)
    monkeypatch.setattr(image, "SHA256", hashlib.sha256(GOOD).hexdigest())
    return tmp_path


@pytest.fixture
def cached(home):
    return home / ".cache" / "headtx" / "RPI_PICO-20250415-v1.25.0.uf2"


@pytest.fixture
def mirror():
    with HTTPServer(("127.0.0.1", 0), Mirror) as server:
        server.requests = []
        thread = threading.Thread(target=server.serve_forever, args=(0.01,))
        thread.start()
        yield server
        server.shutdown()
        thread.join()


def fetch(mirror, path):
    return CliRunner().invoke(main, ["image", "--url", f"http://127.0.0.1:{mirror.server_port}{path}"])


def files_in(folder):
    return [path for path in folder.rglob("*") if path.is_file()]


def test_the_image_is_downloaded_once(home, cached, mirror):
    assert "Downloaded" in fetch(mirror, "/good").output
    assert "Found" in fetch(mirror, "/good").output
    assert mirror.requests == ["/good"]
    assert files_in(home) == [cached]
    assert image.load() == GOOD


@pytest.mark.parametrize(
    ("path", "cause"),
    [("/altered", "wrong SHA-256"), ("/cut", "5000 bytes"), ("/endless", "more than 4194304"), ("/absent", "404")],
)
def test_a_bad_download_is_named_and_leaves_nothing(home, mirror, path, cause):
    result = fetch(mirror, path)
    assert result.exit_code == 2
    assert cause in result.stderr
    assert files_in(home) == []


def test_a_damaged_copy_in_the_cache_is_replaced(cached, mirror):
    cached.parent.mkdir(parents=True)
    cached.write_bytes(GOOD[:-1])
    assert fetch(mirror, "/good").exit_code == 0
    assert cached.read_bytes() == GOOD


def test_a_cache_that_cannot_be_written_leaves_no_partial_file(home, cached, mirror):
    cached.mkdir(parents=True)
    result = fetch(mirror, "/good")
    assert result.exit_code == 2
    assert "cannot write" in result.stderr
    assert files_in(home) == []


@pytest.mark.parametrize(
    ("content", "status", "said"), [(GOOD, 0, "Found"), (b"other", 2, "SHA-256 is wrong")], ids=["good", "wrong"]
)
def test_the_users_own_copy_is_checked_and_never_replaced(home, mirror, monkeypatch, content, status, said):
    own = home / "own.uf2"
    own.write_bytes(content)
    monkeypatch.setenv("HEADTX_PICO_UF2", str(own))
    result = fetch(mirror, "/good")
    assert (result.exit_code, said in result.output) == (status, True)
    assert (own.read_bytes(), files_in(home), mirror.requests) == (content, [own], [])


def test_a_missing_image_names_the_command_that_gets_it(home):
    with pytest.raises(image.MissingImageError, match="headtx image"):
        image.load()


def test_a_path_is_not_taken_for_an_address(home):
    result = CliRunner().invoke(main, ["image", "--url", str(home / "image.uf2")])
    assert result.exit_code == 2
    assert "not an http or https address" in result.stderr
