import pytest


@pytest.fixture(scope="package", autouse=True)
def own_home(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("LOCKDOWNLAB_HOME", str(tmp_path_factory.mktemp("home")))
        yield
