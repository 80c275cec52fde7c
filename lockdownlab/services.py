"""The job service, put together from its stores and from every kind of task."""

from functools import lru_cache

from lockdownlab.config import Config, load_config
from lockdownlab.datasets.tasks import DATA_KINDS
from lockdownlab.datasets.tracking import TRACKING_KINDS
from lockdownlab.installation import fingerprint
from lockdownlab.jobs.kinds import KINDS
from lockdownlab.jobs.service import JobService
from lockdownlab.kernels import choose_kernel_folder


def open_jobs(config: Config) -> JobService:
    """The `Jobs` that `config` describes: on the local disk, or on Celery and Redis."""
    return JobService(config, {**KINDS, **DATA_KINDS, **TRACKING_KINDS}, fingerprint())


_open_once = lru_cache(maxsize=1)(open_jobs)


def local_jobs() -> JobService:
    """The cache and the datasets that the environment's settings describe."""
    config = load_config()
    choose_kernel_folder(config)
    return _open_once(config)
