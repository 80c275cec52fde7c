"""Where jobs, results and users' datasets are kept: on the local disk, or in Redis."""

from importlib.util import find_spec

from lockdownlab.config import Config
from lockdownlab.storage.types import Storage
from model.core.errors import InputError


def open_storage(config: Config) -> Storage:
    """Nothing is created or connected until it is first used."""
    if not config.broker_url:
        from lockdownlab.storage.disk import disk_storage

        return disk_storage(config)
    if not (find_spec("redis") and find_spec("celery")):
        raise InputError(
            "LOCKDOWNLAB_BROKER_URL is set, but Celery and Redis's client are not installed. "
            "Install Lockdown Lab with its `cluster` extra, or unset the variable."
        )
    from lockdownlab.storage.cluster import redis_storage

    return redis_storage(config)
