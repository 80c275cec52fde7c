"""The queue on a real Redis that is some way off, restarts, falls silent or speaks TLS."""

import shutil
import subprocess
import time
from itertools import count

import pytest

from lockdownlab.jobs import queue
from lockdownlab.jobs.clients import in_slot
from lockdownlab.jobs.types import Progress
from lockdownlab.storage import open_storage
from lockdownlab.storage.types import StorageError
from tests.conftest import missing
from tests.lockdownlab.relay import running_relay
from tests.lockdownlab.sites import Site, ended, free_port, running_redis
from tests.servers import wait_until


def site_at(url, folder):
    return Site(folder, {"LOCKDOWNLAB_BROKER_URL": url, "LOCKDOWNLAB_JOBS_PER_CLIENT": "64"})


@pytest.fixture
def near(redis_server, tmp_path):
    redis_server.flushall()
    return site_at(redis_server.url, tmp_path)


@pytest.fixture
def relay(redis_server):
    with running_relay(redis_server.port) as relay:
        yield relay


def fill_with_endings(site):
    def fill(rows):
        for number in range(queue.ENDINGS_KEPT):
            queue._save(rows, f"{queue.ENDED}{number}", {"status": "done", "error": None, "at": number})

    open_storage(site.config()).table.change(fill)


def test_jobs_go_on_after_a_thousand_have_ended(near, relay, toy, tmp_path):
    fill_with_endings(near)
    far = site_at(relay.url, tmp_path)
    jobs = far.jobs()
    with far.workers(workers=3):
        accepted = [jobs.submit(toy.task(answer=number), "ann") for number in range(12)]
        toy.started(3)
        assert jobs.cancel(accepted.pop().id, "ann").status == "cancelled"
        toy.release()
        assert [ended(jobs, job).result["answer"] for job in accepted] == list(range(11))
        wait_until(lambda: jobs.queue.look_up(accepted[-1].id).status == "done")
    assert len(toy.ends()) == 11


def test_round_trips_do_not_grow_with_the_table(near, relay, toy, tmp_path):
    jobs, numbers = site_at(relay.url, tmp_path).jobs(lease_seconds=600), count()

    def round_trips():
        before = relay.round_trips
        job = jobs.submit(toy.task(answer=next(numbers)), in_slot("ann", "run"), supersede=True)
        jobs.status(job.id)
        claim = jobs.queue.claim()
        jobs.queue.renew(claim, Progress())
        jobs.queue.finish(claim)
        jobs.cancel(job.id, "ann")
        return relay.round_trips - before

    round_trips()  # This one connects.
    when_empty, direct = round_trips(), near.jobs()
    fill_with_endings(near)
    for _ in range(50):
        direct.submit(toy.task(answer=next(numbers)), "bob")
    assert round_trips() <= when_empty + 10  # A listing, a trim, and large requests that arrive in pieces.


def test_another_jobs_heartbeat_does_not_restart_a_transaction(near, toy):
    jobs, table, tries = near.jobs(), open_storage(near.config()).table, count(1)
    jobs.submit(toy.task(), "ann")
    claim = jobs.queue.claim()

    def edit(rows):
        assert next(tries) == 1
        rows.keys(queue.ACTIVE)
        jobs.queue.renew(claim, Progress())
        rows.put("other", b"")

    table.change(edit)
    assert table.read(lambda rows: rows.get("other")) == b""


def test_a_transaction_that_always_loses_gives_up(near, monkeypatch):
    table, tries = open_storage(near.config()).table, count()
    monkeypatch.setattr(time, "sleep", lambda seconds: None)

    def edit(rows):
        rows.put("row", (rows.get("row") or b"") + b"mine")
        number = next(tries)
        assert number < 1000
        table.change(lambda others: others.put("row", b"%d" % number))

    with pytest.raises(StorageError):
        table.change(edit)


def test_work_that_ends_while_redis_is_away_is_kept_and_not_done_again(toy, tmp_path):
    with running_redis(tmp_path, "--appendonly", "yes") as first:
        site = site_at(first.url, tmp_path)
        jobs = site.jobs()
        with site.workers(workers=2, lease_seconds=1):
            job = jobs.submit(toy.task(), "ann")
            toy.started()
            first.process.kill()
            first.process.wait()
            toy.release()
            wait_until(toy.ends)
            time.sleep(1)  # The lease lapses.
            with running_redis(tmp_path, "--appendonly", "yes", port=first.port):
                assert ended(jobs, job).status == "done"
                assert ended(jobs, jobs.submit(toy.task(answer=1), "ann")).status == "done"
    assert toy.ends() == ["42", "1"]


def test_a_worker_that_answers_the_last_call_keeps_its_job(site, toy):
    jobs = site.jobs(lease_seconds=1)
    job = jobs.submit(toy.task(), "ann")
    claim = jobs.queue.claim()
    wait_until(lambda: jobs.status(job.id).status == "queued")
    assert jobs.queue.claim() is None
    assert jobs.queue.renew(claim, Progress())


def test_no_call_waits_for_ever_on_a_silent_redis(near, relay, toy, tmp_path, monkeypatch, caplog):
    for module in ("storage.redis_connection", "jobs.broker"):
        monkeypatch.setattr(f"lockdownlab.{module}.TIMEOUT_SECONDS", 0.5)
    jobs = site_at(relay.url, tmp_path).jobs()
    jobs.submit(toy.task(), "ann")
    relay.is_silent = True
    jobs.broker.call_worker()
    assert "No worker could be called" in caplog.text
    with pytest.raises(StorageError):
        jobs.problem()


@pytest.fixture(scope="module")
def tls(tmp_path_factory):
    """A Redis whose certificate signs itself, and names 127.0.0.1 alone."""
    if not shutil.which("openssl"):
        missing("openssl is not installed")
    folder, port = tmp_path_factory.mktemp("tls"), free_port()
    make = "openssl req -x509 -newkey rsa:2048 -nodes -days 2 -keyout key.pem -out cert.pem -subj /CN=test -addext"
    subprocess.run([*make.split(), "subjectAltName=IP:127.0.0.1"], cwd=folder, check=True, capture_output=True)
    options = f"--tls-port {port} --tls-cert-file cert.pem --tls-key-file key.pem --tls-auth-clients no"
    with running_redis(folder, *options.split()) as server:
        server.tls_port, server.certificate = port, folder / "cert.pem"
        yield server


@pytest.mark.parametrize(("host", "is_trusted"), [("127.0.0.1", False), ("localhost", True)], ids=["signer", "name"])
def test_both_connections_refuse_a_wrong_certificate(tls, host, is_trusted, tmp_path, caplog):
    tls.flushall()
    trust = f"?ssl_ca_certs={tls.certificate}" if is_trusted else ""
    jobs = site_at(f"rediss://{host}:{tls.tls_port}/0{trust}", tmp_path).jobs()
    with pytest.raises(StorageError) as refusal:
        jobs.check()
    jobs.broker.call_worker()
    assert "CERTIFICATE_VERIFY_FAILED" in str(refusal.value.__cause__)
    assert "CERTIFICATE_VERIFY_FAILED" in caplog.text
    assert tls.keys() == []


def test_jobs_run_over_tls_with_a_trusted_certificate(tls, toy, tmp_path):
    site = site_at(f"rediss://127.0.0.1:{tls.tls_port}/0?ssl_ca_certs={tls.certificate}", tmp_path)
    jobs = site.jobs(uploads_per_minute=5)
    with site.workers():
        assert ended(jobs, jobs.submit(toy.release().task(), "ann")).status == "done"
    assert tls.keys("*task toy*")
