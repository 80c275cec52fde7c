import pytest

from tests.lockdownlab.sites import BACK_ENDS, Site, running_redis
from tests.lockdownlab.toy import Toy


@pytest.fixture(scope="session")
def redis_server(tmp_path_factory):
    with running_redis(tmp_path_factory.mktemp("redis")) as server:
        yield server


def _site(request, folder):
    settings = {"LOCKDOWNLAB_LEASE_SECONDS": "2", "LOCKDOWNLAB_ATTEMPTS": "2"}
    if request.param == "redis":
        server = request.getfixturevalue("redis_server")
        server.flushall()
        settings["LOCKDOWNLAB_BROKER_URL"] = server.url
    return Site(folder, settings)


@pytest.fixture(params=BACK_ENDS)
def site(request, tmp_path):
    """Empty, and with no workers."""
    return _site(request, tmp_path)


@pytest.fixture(scope="module", params=BACK_ENDS)
def staffed(request, tmp_path_factory):
    """Two worker hosts, which one module's tests share."""
    site = _site(request, tmp_path_factory.mktemp("site"))
    with site.workers("first"), site.workers("second"):
        yield site


@pytest.fixture
def toy(tmp_path):
    toy = Toy(tmp_path / "toy")
    yield toy
    toy.release()
