import pytest

from host_tests import kit
from host_tests.tools.plugged import plug


@pytest.fixture
def board(monkeypatch, tmp_path):
    """Plugs in a bench as the only board, and gives its session. The working folder is an empty one."""
    monkeypatch.chdir(tmp_path)
    sessions = []

    def start(settings=None, world=None, **top):
        sessions.append(kit.session(settings or {}, {"sensor1.celsius": 25} if world is None else world, **top))
        plug(monkeypatch, {"ttyA": sessions[-1]})
        return sessions[-1]

    yield start
    for session in sessions:
        session.close()
