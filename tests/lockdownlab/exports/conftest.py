from tests.components.conftest import own_home  # noqa: F401
