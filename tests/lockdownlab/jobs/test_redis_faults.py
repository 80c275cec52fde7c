"""A Redis that is full, behind a slow link, or lost at the worst moment."""

import subprocess
import sys

import pytest
import yaml

from lockdownlab.config import MEGABYTE
from lockdownlab.jobs.broker import QUEUE
from lockdownlab.storage.types import StorageError
from tests.lockdownlab.jobs.test_redis import site_at
from tests.lockdownlab.relay import running_relay
from tests.lockdownlab.sites import running_redis
from tests.servers import ROOT, running_program, wait_until

LISTENER = """
import logging, pathlib, sys, time
from lockdownlab.config import load_config
from lockdownlab.jobs.broker import Broker

def hear():
    print("Heard", flush=True)
    while not pathlib.Path(sys.argv[1]).exists():
        time.sleep(0.01)

logging.basicConfig()
Broker(load_config()).listen(hear)
"""


@pytest.fixture
def redis(tmp_path):
    with running_redis(tmp_path) as server:
        yield server


def fill(redis, jobs):
    """With 20 results, far below the cache's own limit."""
    for number in range(20):
        jobs.results.put(str(number), bytes(MEGABYTE), {})
    redis.config_set("maxmemory", redis.info("memory")["used_memory"] - 2 * MEGABYTE)


@pytest.mark.parametrize("stored", ["result", "dataset", "upload", "job"])
def test_a_full_redis_makes_room_from_its_oldest_results(redis, stored, toy, tmp_path):
    jobs = site_at(redis.url, tmp_path).jobs()
    jobs.datasets.put("kept", b"counts")
    fill(redis, jobs)
    if stored == "result":
        jobs.results.put("new", b"result", {})
        assert jobs.results.get("new") == b"result"
    elif stored == "job":
        assert jobs.submit(toy.task(), "ann").status == "queued"
    else:
        store = jobs.datasets if stored == "dataset" else jobs.datasets.for_visitor("ann", jobs.config)
        store.put("new", bytes(MEGABYTE))
        assert store.get("new") == bytes(MEGABYTE)
    assert jobs.results.get("0") is None and jobs.results.get("19") is not None
    assert jobs.datasets.get("kept") == b"counts"


def test_a_redis_with_nothing_left_to_evict_takes_no_job_and_says_what_it_needs(redis, toy, tmp_path):
    jobs = site_at(redis.url, tmp_path).jobs(cache_mb=100, datasets_mb=300)
    redis.config_set("maxmemory", 1)
    with pytest.raises(StorageError, match="maxmemory to 700 MB"):
        jobs.submit(toy.task(), "ann")


def test_a_full_redis_still_gives_results_and_deletes_datasets(redis, tmp_path):
    jobs = site_at(redis.url, tmp_path).jobs()
    jobs.datasets.put("mine", b"counts")
    fill(redis, jobs)
    assert jobs.results.get("0") == bytes(MEGABYTE)
    jobs.broker.call_worker()
    jobs.datasets.delete("mine")
    assert jobs.datasets.keys() == []


def test_a_large_value_may_take_longer_than_the_limit_on_silence(redis, tmp_path, monkeypatch):
    monkeypatch.setattr("lockdownlab.storage.redis_connection.TIMEOUT_SECONDS", 1.5)
    content = bytes(48 * MEGABYTE)
    with running_relay(redis.port, delay=0) as relay:
        relay.bytes_per_second = 12_500_000
        site_at(relay.url, tmp_path).jobs().datasets.put("large", content)
    assert site_at(redis.url, tmp_path).jobs().datasets.get("large") == content


def test_a_commit_whose_reply_is_lost_counts_once(redis, toy, tmp_path):
    with running_relay(redis.port) as relay:
        jobs = site_at(relay.url, tmp_path).jobs()
        accepted = [jobs.submit(toy.task(answer=number), "ann") for number in range(2)]
        relay.drops_reply_to = b"when:worked"
        claim = jobs.queue.claim()
        assert relay.drops_reply_to is None
        assert [jobs.status(job.id).status for job in accepted] == ["running", "queued"]
        assert claim.job_id == accepted[0].id


def test_a_worker_goes_on_hearing_calls_after_redis_died_during_one(redis, tmp_path):
    site, go = site_at(redis.url, tmp_path), tmp_path / "go"
    caller = site.jobs().broker
    with running_program([sys.executable, "-c", LISTENER, go], site.home(), site.settings) as worker:
        caller.call_worker()
        worker.wait_for("Heard")
        redis.process.kill()
        redis.process.wait()
        go.touch()
        wait_until(lambda: "refused" in worker.output(), what="the worker to miss Redis")
        with running_redis(tmp_path, port=redis.port) as restarted:
            for _ in range(3):
                caller.call_worker()
            wait_until(lambda: worker.output().count("Heard") == 4, what="three more calls to be heard")
            assert restarted.llen(QUEUE) == 0


def test_the_health_check_in_compose_fails_when_redis_answers_with_an_error(redis):
    """A Redis that wants a password stands for one that is still loading: both refuse a ping."""
    _, *check = yaml.safe_load((ROOT / "compose.yaml").read_text())["services"]["redis"]["healthcheck"]["test"]
    command = [check[0], "-p", str(redis.port), *check[1:]]
    assert subprocess.run(command, capture_output=True).returncode == 0
    redis.config_set("requirepass", "unknown")
    assert subprocess.run(command, capture_output=True).returncode == 1
