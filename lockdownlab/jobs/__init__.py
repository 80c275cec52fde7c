"""Tasks, computed once: quick ones at once, long ones by workers, and all of them through one cache."""

from typing import TYPE_CHECKING

from lockdownlab.config import Config

if TYPE_CHECKING:
    from lockdownlab.jobs.service import JobService


def open_jobs(config: Config) -> "JobService":
    """The `Jobs` that `config` describes: on the local disk, or on Celery and Redis."""
    from lockdownlab.datasets.tasks import DATA_KINDS
    from lockdownlab.installation import fingerprint
    from lockdownlab.jobs.kinds import KINDS
    from lockdownlab.jobs.service import JobService

    return JobService(config, {**KINDS, **DATA_KINDS}, fingerprint())
