"""What both back ends promise, with real worker processes on two hosts."""

import os
import signal

import pytest

from lockdownlab.jobs.queue import CRASHED
from lockdownlab.jobs.service import UNEXPECTED
from lockdownlab.jobs.worker import CHANGED
from tests.lockdownlab.sites import ended, is_alive, niceness
from tests.lockdownlab.toy import Toy
from tests.servers import wait_until


def test_a_long_job_shows_progress_and_runs_once_for_everyone(staffed, toy):
    jobs = staffed.jobs()
    job = jobs.submit(toy.task(), "ann")
    assert job.status == "queued"
    wait_until(lambda: jobs.status(job.id).progress.seconds_left)
    again = staffed.jobs().submit(toy.task(), "bob")
    assert (again.id, again.status) == (job.id, "running")
    assert (again.progress.stage, again.progress.fraction) == ("Counting", 0.25)
    assert niceness(toy.started()) == min(niceness(0) + 10, 19)
    jobs.cancel(job.id, "ann")
    toy.release()
    assert ended(jobs, job).result["answer"] == 42
    assert jobs.submit(toy.task(), "cat").status == "done"
    assert len(toy.starts()) == 1


def test_no_more_jobs_run_than_there_are_workers_and_quick_ones_pass_them(staffed, toy, tmp_path):
    jobs = staffed.jobs()
    accepted = [jobs.submit(toy.task(answer=number), "ann") for number in range(3)]
    toy.started(2)
    assert jobs.submit(Toy(tmp_path / "quick").release().task(quick=True), "ann").status == "done"
    assert [jobs.status(job.id).status for job in accepted] == ["running", "running", "queued"]
    toy.release()
    assert [ended(jobs, job).result["answer"] for job in accepted] == [0, 1, 2]


def test_cancel_stops_the_work_and_a_new_request_starts_afresh(staffed, toy):
    jobs = staffed.jobs()
    job = jobs.submit(toy.task(), "ann")
    toy.started()
    assert jobs.cancel(job.id, "ann").status == "cancelled"
    wait_until(toy.has_unwound)
    assert jobs.status(job.id).status == "cancelled"
    toy.release()
    assert ended(jobs, jobs.submit(toy.task(), "ann")).status == "done"
    assert len(toy.starts()) == 2


def test_cancel_ends_work_that_never_reports(staffed, toy):
    jobs = staffed.jobs()
    job = jobs.submit(toy.task(deaf=True), "ann")
    worker = toy.started()
    jobs.cancel(job.id, "ann")
    wait_until(lambda: not is_alive(worker))
    assert jobs.status(job.id).status == "cancelled"


def test_a_killed_workers_job_is_finished_by_another_unless_it_keeps_crashing(staffed, toy, tmp_path):
    jobs, poison = staffed.jobs(), Toy(tmp_path / "poison")
    job, crashing = jobs.submit(toy.task(), "ann"), jobs.submit(poison.task(crash=True), "ann")
    os.kill(toy.started(), signal.SIGKILL)
    assert toy.started(2) != toy.started(1)
    toy.release()
    assert ended(jobs, job).result["answer"] == 42
    crashing = ended(jobs, crashing)
    assert (crashing.status, crashing.error, len(poison.starts())) == ("failed", CRASHED, 2)


@pytest.mark.parametrize(("error", "message"), [("solve", "No plan."), ("input", "Bad input."), ("bug", UNEXPECTED)])
def test_an_error_fails_the_job_until_it_is_asked_for_again(staffed, toy, error, message):
    jobs = staffed.jobs()
    for attempt in (1, 2):
        job = ended(jobs, jobs.submit(toy.release().task(error=error), "ann"))
        assert (job.status, job.error, job.result, len(toy.starts())) == ("failed", message, None, attempt)
        assert job.is_unsolvable == (error == "solve")


def test_workers_see_users_datasets(staffed, toy):
    jobs = staffed.jobs()
    jobs.datasets.put("mine", b"counts")
    assert ended(jobs, jobs.submit(toy.release().task(datasets=["mine"]), "ann")).result["mine"] == "counts"


def test_a_worker_with_other_code_does_not_answer(staffed, toy):
    jobs = staffed.jobs("two")
    assert ended(jobs, jobs.submit(toy.release().task(), "ann")).error == CHANGED
    assert toy.starts() == []
