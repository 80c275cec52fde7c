"""Kills, restarts, damage and full disks."""

import os
import pickle
import resource
import shutil
import signal
import sqlite3
import stat
import sys
from contextlib import closing, contextmanager
from pathlib import Path

import pytest
from diskcache.core import MODE_PICKLE

from lockdownlab.jobs.queue import DAMAGED
from lockdownlab.storage import open_storage
from lockdownlab.storage.types import StorageError
from model.core.errors import InputError
from tests.lockdownlab.sites import Site, descendants, ended, is_alive, running_redis
from tests.lockdownlab.toy import Toy
from tests.servers import wait_until


@pytest.fixture
def disk(tmp_path):
    return Site(tmp_path)


def test_jobs_outlive_a_killed_host_and_a_clean_stop(site, toy):
    jobs = site.jobs()
    accepted = [jobs.submit(toy.task(answer=number), "ann") for number in range(2)]
    with site.workers("first", lease_seconds=1) as first:
        toy.started()
        children = descendants(first.process.pid)[first.process.pid]
        first.process.kill()
        wait_until(lambda: not any(map(is_alive, children)), what="the workers to follow their supervisor")
    wait_until(lambda: jobs.status(accepted[0].id).status == "queued")
    with site.workers("second", lease_seconds=600) as second:
        toy.started(2)
        second.process.terminate()
        assert second.process.wait(30) == 0
    # Two attempts are allowed, and the lease was long: the clean stop must have given both back.
    with site.workers("third"):
        toy.release()
        assert [ended(jobs, job).result["answer"] for job in accepted] == [0, 1]


def test_a_job_has_a_time_limit(site, toy):
    jobs = site.jobs()
    with site.workers(job_seconds=1):
        job = ended(jobs, jobs.submit(toy.task(), "ann"))
        assert job.status == "failed"
        assert "limit of 1 seconds" in job.error
        wait_until(toy.has_unwound)


def test_the_time_limit_ends_work_that_holds_the_gil(disk, toy):
    jobs = disk.jobs()
    with disk.workers(job_seconds=1, lease_seconds=1, attempts=1):
        assert ended(jobs, jobs.submit(toy.task(hold_gil=True), "ann")).status == "failed"
        assert not is_alive(toy.started())


@pytest.mark.parametrize("damage", [lambda entry: entry.replace(b"42", b"43"), lambda entry: entry[:-9], bytes.upper])
def test_a_damaged_result_is_computed_again(site, toy, damage):
    jobs, task = site.jobs(), toy.release().task(quick=True)
    job = jobs.submit(task, "ann")
    cache, key = open_storage(site.config()).cache, f"one:{job.id}"
    cache.put(key, damage(cache.get(key)))
    assert jobs.status(job.id) is None
    assert jobs.submit(task, "ann") == job
    assert len(toy.starts()) == 2


@pytest.mark.parametrize("row", ["active", "task"])
def test_a_damaged_job_fails_alone(site, toy, row):
    jobs = site.jobs()
    damaged, sound = (jobs.submit(toy.task(answer=number), "ann") for number in range(2))
    open_storage(site.config()).table.change(lambda rows: rows.put(f"{row}:{damaged.id}", b"{}"))
    assert jobs.queue.claim().job_id == sound.id
    assert jobs.status(damaged.id).error == DAMAGED


def test_a_damaged_dataset_is_an_error(site):
    site.jobs().datasets.put("mine", b"1,2,3")
    shelf = open_storage(site.config()).shelf
    shelf.put("mine", shelf.get("mine")[:-1] + b"4")
    with pytest.raises(InputError, match="damaged"):
        site.jobs().datasets.get("mine")


def _overwrite(folder):
    for file in filter(Path.is_file, folder.rglob("*")):
        (draft := file.with_name("draft")).write_bytes(b"\xff" * 8192)
        draft.replace(file)


@pytest.mark.parametrize("damage", [_overwrite, shutil.rmtree])
def test_running_processes_get_over_losing_their_databases(disk, toy, damage):
    jobs, task = disk.jobs(), toy.release().task(size=100_000)
    with disk.workers() as workers:
        before = ended(jobs, jobs.submit(task, "ann"))
        with _paused(workers):
            damage(disk.home() / "results")
            damage(disk.home() / "jobs")
            job = jobs.submit(task, "ann")
        assert ended(jobs, job) == before
    assert len(toy.starts()) == 2


@contextmanager
def _paused(program):
    os.killpg(program.process.pid, signal.SIGSTOP)
    try:
        yield
    finally:
        os.killpg(program.process.pid, signal.SIGCONT)


class _Trap:
    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return Path.touch, (self.path,)


def test_a_planted_pickle_is_never_read(disk, toy, tmp_path):
    jobs, quick = disk.jobs(), toy.release().task(quick=True)
    answer, waiting = jobs.submit(quick, "ann"), jobs.submit(toy.task(), "ann")
    trap = pickle.dumps(_Trap(tmp_path / "sprung"))
    for name in ("results", "jobs"):
        with closing(sqlite3.connect(disk.home() / name / "cache.db")) as database, database:
            database.execute("UPDATE Cache SET mode = ?, value = ?", (MODE_PICKLE, trap))
            database.execute("INSERT INTO Cache (key, raw, store_time, access_time) VALUES (?, 0, 0, 0)", (trap,))
    assert jobs.submit(quick, "ann") == answer
    assert jobs.queue.claim() is None
    assert jobs.status(waiting.id).error == DAMAGED
    assert not (tmp_path / "sprung").exists()


def test_state_folders_are_private(disk, toy):
    disk.home().mkdir(mode=0o755)
    jobs = disk.jobs()
    jobs.submit(toy.task(), "ann")
    jobs.datasets.put("mine", b"")
    modes = {folder.name: stat.S_IMODE(folder.stat().st_mode) for folder in (disk.home(), *disk.home().iterdir())}
    assert modes == dict.fromkeys(["home", "jobs", "results", "datasets"], 0o700)


@pytest.mark.skipif(sys.platform != "linux", reason="needs prlimit")
def test_a_full_disk_fails_a_job_plainly_and_leaves_no_half_file(disk, toy, tmp_path):
    jobs = disk.jobs()
    with disk.workers():
        job = jobs.submit(toy.task(size=8_000_000), "ann")
        resource.prlimit(toy.started(), resource.RLIMIT_FSIZE, (4_000_000, 4_000_000))
        toy.release()
        assert "may be full" in ended(jobs, job).error
        assert not list(disk.home().rglob("*.val"))
        assert ended(jobs, jobs.submit(Toy(tmp_path / "small").release().task(), "ann")).status == "done"


def _only_quick_tasks_work(jobs, toy):
    assert jobs.submit(toy.release().task(quick=True), "ann").result["answer"] == 42
    for refused in (lambda: jobs.submit(toy.task(), "ann"), lambda: jobs.datasets.put("mine", b"data")):
        with pytest.raises(StorageError, match="storage"):
            refused()


def test_a_home_that_cannot_be_made(disk, toy):
    disk.home().touch()
    _only_quick_tasks_work(disk.jobs(), toy)


def test_redis_that_is_full_or_gone(tmp_path, toy):
    with running_redis(tmp_path) as server:
        jobs = Site(tmp_path, {"LOCKDOWNLAB_BROKER_URL": server.url}).jobs()
        server.config_set("maxmemory", 1)
        _only_quick_tasks_work(jobs, toy)
        server.config_set("maxmemory", 0)
        assert jobs.submit(toy.task(), "ann").status == "queued"
        server.process.kill()
        server.process.wait()
        _only_quick_tasks_work(jobs, toy)


def test_a_lost_celery_message_loses_no_job(redis_server, tmp_path, toy):
    redis_server.flushall()
    site = Site(tmp_path, {"LOCKDOWNLAB_BROKER_URL": redis_server.url})
    jobs = site.jobs()
    job = jobs.submit(toy.release().task(), "ann")
    assert redis_server.delete("lockdownlab") == 1
    with site.workers():
        assert ended(jobs, job).status == "done"
    assert not site.home("worker").exists()
