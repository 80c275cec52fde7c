"""What both back ends promise, as far as it shows without workers."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from lockdownlab.config import MEGABYTE
from lockdownlab.jobs import queue
from lockdownlab.jobs.clients import in_slot
from lockdownlab.jobs.progress import Pace
from lockdownlab.jobs.service import GONE, UNEXPECTED
from lockdownlab.jobs.types import Progress, QueueFullError, Task
from lockdownlab.storage import open_storage
from model.core.errors import InputError
from tests.servers import wait_until


def test_a_quick_task_is_computed_once_and_then_shared(site, toy):
    task = toy.release().task(quick=True)
    assert site.jobs().cached(task) is None
    first, second = site.jobs().submit(task, "ann"), site.jobs().submit(task, "bob")
    assert (first.status, first.result["answer"]) == ("done", 42)
    assert first == second == site.jobs().cached(task) == site.jobs().status(first.id)
    assert len(toy.starts()) == 1


def test_identical_quick_tasks_at_the_same_moment_run_once(site, toy):
    jobs, task = site.jobs(), toy.task(quick=True)
    with ThreadPoolExecutor(4) as pool:
        answers = [pool.submit(jobs.submit, task, "ann") for _ in range(4)]
        toy.started()
        toy.release()
    assert {answer.result().status for answer in answers} == {"done"}
    assert len(toy.starts()) == 1


def test_new_code_never_serves_an_old_result(site, toy):
    task = toy.release().task(quick=True)
    old = site.jobs("one").submit(task, "ann")
    assert site.jobs("two").status(old.id) is None
    assert site.jobs("two").submit(task, "ann").id != old.id
    assert len(toy.starts()) == 2


@pytest.mark.parametrize(
    ("options", "message"),
    [({"error": "solve"}, "No plan."), ({"error": "bug"}, UNEXPECTED), ({"answer": "nan"}, "overflowed")],
)
def test_a_failed_quick_task_is_no_answer_and_is_tried_again(site, toy, options, message):
    jobs, task = site.jobs(), toy.release().task(quick=True, **options)
    job = jobs.submit(task, "ann")
    assert (job.status, job.result) == ("failed", None)
    assert message in job.error
    assert jobs.status(job.id) == job == jobs.submit(task, "ann")
    assert len(toy.starts()) == 2


def test_bad_input_is_raised(site, toy):
    with pytest.raises(InputError, match="Bad input"):
        site.jobs().submit(toy.release().task(quick=True, error="input"), "ann")
    with pytest.raises(InputError, match="no kind of task"):
        site.jobs().submit(Task(kind="other", payload={}), "ann")


def test_the_queue_and_each_address_have_limits(site, toy):
    jobs = site.jobs(queue_length=3, jobs_per_client=2)
    first = jobs.submit(toy.task(answer=1), "ann/one")
    jobs.submit(toy.task(answer=2), "ann/two")
    with pytest.raises(QueueFullError, match="address"):
        jobs.submit(toy.task(answer=3), "ann/three")
    jobs.submit(toy.task(answer=3), "bob")
    with pytest.raises(QueueFullError, match="queue"):
        jobs.submit(toy.task(answer=4), "cat")
    assert jobs.submit(toy.task(answer=3), "ann/one").status == "queued"  # Joining costs nothing.
    assert jobs.submit(toy.release().task(quick=True), "cat").status == "done"
    jobs.cancel(first.id, "ann/one")
    assert jobs.submit(toy.task(answer=4), "cat").status == "queued"


def test_racing_clients_cannot_overfill_the_queue_or_share_a_claim(site, toy):
    def submit(number):
        try:
            return site.jobs(queue_length=5).submit(toy.task(answer=number), f"client{number}").id
        except QueueFullError:
            return None

    with ThreadPoolExecutor(6) as pool:
        accepted = list(filter(None, pool.map(submit, range(12))))
        claims = list(filter(None, pool.map(lambda _: site.jobs(lease_seconds=60).queue.claim(), range(12))))
    assert len(accepted) == 5
    assert sorted(claim.job_id for claim in claims) == sorted(accepted)


def test_only_the_last_waiter_cancels(site, toy):
    jobs = site.jobs()
    job = jobs.submit(toy.task(), "office/ann")
    assert jobs.submit(toy.task(), "office/ann").id == jobs.submit(toy.task(), "office/bob").id == job.id
    assert jobs.cancel(job.id, "office/stranger").status == "queued"
    assert jobs.cancel(job.id, "office/ann").status == "queued"
    assert jobs.cancel(job.id, "office/ann").status == "queued"
    assert jobs.cancel(job.id, "train/bob").status == "cancelled"
    assert jobs.queue.claim() is None
    assert jobs.submit(toy.task(), "office/ann").status == "queued"


def test_a_slot_waits_for_one_job_at_a_time(site, toy):
    jobs, slot = site.jobs(jobs_per_client=5), in_slot("office/ann", "run")
    others = ("office/ann", "office/ann", in_slot("office/ann", "tab"), in_slot("office/bob", "run"))
    spared = [jobs.submit(toy.task(answer=number), client).id for number, client in enumerate(others)]
    asked = [jobs.submit(toy.task(answer=number), slot, supersede=True).id for number in range(3, 12)]
    assert {jobs.status(job_id).status for job_id in (*spared, asked[-1])} == {"queued"}
    assert {jobs.status(job_id) for job_id in asked[1:-1]} == {None}
    assert jobs.cancel(spared[3], "office/bob").status == "cancelled"  # Ann's slot has left the job that they shared.
    assert jobs.cancel(asked[-1], "office/ann").status == "cancelled"


def test_a_crowd_from_one_address_does_not_displace_another_waiter(site, toy, monkeypatch):
    monkeypatch.setattr(queue, "WAITERS_KEPT", 4)
    jobs = site.jobs()
    job = jobs.submit(toy.task(), "home/ann")
    for number in range(8):
        jobs.submit(toy.task(), f"script/{number}?")
    assert jobs.cancel(job.id, "script/other?").status == "queued"
    assert jobs.cancel(job.id, "home/ann").status == "cancelled"


def test_jobs_go_oldest_first_and_an_old_attempt_cannot_write(site, toy):
    jobs = site.jobs(lease_seconds=60)
    ids = [jobs.submit(toy.task(answer=number), "ann").id for number in range(4)]
    old = jobs.queue.claim()
    jobs.queue.hand_back(old)
    assert [jobs.queue.claim().job_id for _ in ids] == ids
    assert not jobs.queue.renew(old, Progress(stage="Stale"))
    jobs.queue.finish(old, "Stale")
    assert (jobs.status(ids[0]).status, jobs.status(ids[0]).progress.stage) == ("running", "Starting")


def test_a_finished_job_whose_result_has_gone_says_so(site, toy):
    jobs = site.jobs()
    job = jobs.submit(toy.task(), "ann")
    jobs.queue.finish(jobs.queue.claim())
    assert (jobs.status(job.id).status, jobs.status(job.id).error) == ("failed", GONE)


def test_only_the_latest_endings_are_kept(site, toy, monkeypatch):
    monkeypatch.setattr(queue, "ENDINGS_KEPT", 4)
    jobs = site.jobs()
    ids = [jobs.cancel(jobs.submit(toy.task(answer=number), "ann").id, "ann").id for number in range(7)]
    assert [jobs.status(job_id) is not None for job_id in ids] == [False] * 3 + [True] * 4


@pytest.mark.parametrize("job_id", ["", "0" * 64, "../jobs", "\ud800", "x" * 10_000], ids=range(5))
def test_unknown_ids(site, job_id):
    assert site.jobs().status(job_id) is None
    assert site.jobs().cancel(job_id, "ann") is None


def test_the_cache_is_bounded_keeps_what_is_used_and_spares_jobs_and_datasets(site, toy):
    jobs = site.jobs(cache_mb=32)
    jobs.datasets.put("mine", b"data")
    waiting = jobs.submit(toy.task(), "ann")
    cache = open_storage(site.config(cache_mb=32)).cache
    for number in range(48):
        cache.put(str(number), bytes(MEGABYTE))
        cache.get("0")
    kept = [number for number in range(48) if cache.get(str(number))]
    assert 16 <= len(kept) <= 32
    assert kept[0] == 0 and kept[1] > 16 and kept[-1] == 47
    assert (jobs.datasets.get("mine"), jobs.status(waiting.id).status) == (b"data", "queued")


def test_datasets_are_stored_by_key(site):
    store = site.jobs().datasets
    assert (store.keys(), store.total_size(), store.get("a")) == ([], 0, None)
    store.put("a", b"old")
    store.put("a", b"new!")
    store.put("b", b"")
    store = site.jobs().datasets
    assert (store.keys(), store.total_size(), store.get("a"), store.get("b")) == (["a", "b"], 4 + 2 * 32, b"new!", b"")
    store.delete("a")
    store.delete("a")
    assert store.keys() == ["b"]
    for key in ("", "..", "../datasets/b", "b\0", "b" * 300):
        store.delete(key)
        assert store.get(key) is None
        with pytest.raises(ValueError, match="key"):
            store.put(key, b"")
    assert store.keys() == ["b"]


def test_a_result_follows_its_dataset(site, toy):
    jobs, task = site.jobs(), toy.release().task(quick=True, datasets=["mine"])
    jobs.datasets.put("mine", b"first")
    first = jobs.submit(task, "ann")
    jobs.datasets.put("mine", b"second")
    second = jobs.submit(task, "ann")
    assert (first.result["mine"], second.result["mine"]) == ("first", "second")
    assert jobs.status(first.id) is None
    jobs.datasets.delete("mine")
    assert jobs.status(second.id) is None
    for refused in (task, toy.task(datasets=["mine"])):
        with pytest.raises(InputError, match="no such dataset"):
            jobs.submit(refused, "ann")


def test_time_left_follows_the_pace():
    now = [100.0]
    pace = Pace(lambda: now[0])
    assert pace.progress("Early", 0.5).seconds_left is None
    now[0] += 10
    assert pace.progress("Fitting", 0.25) == Progress(stage="Fitting", fraction=0.25, seconds_left=30)
    assert [pace.progress("", share).fraction for share in (-1, float("nan"), 2)] == [0, 0, 1]


def test_a_queue_is_stalled_only_while_jobs_wait_and_nobody_works(site, toy):
    jobs = site.jobs(lease_seconds=60)
    assert jobs.queue.seconds_stalled() == 0
    for number in range(2):
        jobs.submit(toy.task(answer=number), "ann")
    wait_until(lambda: jobs.queue.seconds_stalled() > 0.05)
    jobs.queue.claim()
    assert (jobs.queue.seconds_stalled(), jobs.problem()) == (0, None)
