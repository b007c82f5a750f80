from datetime import time, timedelta

import pytest
from django.db import transaction
from django.utils import timezone

from counterfoil.environment import environment_problems
from foundation.outbox.models import Job, JobState, Schedule
from foundation.outbox.registry import SUBSCRIBERS, TASKS, GiveUp, Task, TryLater
from foundation.outbox.runner import due_jobs, queue_scheduled_jobs, retry_delay, run_job
from foundation.outbox.services import hurry, publish
from foundation.outbox.tasks import forget_done_jobs
from tests.support.office import run_jobs
from tests.support.races import committed, race

pytestmark = pytest.mark.django_db

SECOND = timedelta(seconds=1)


class Chore:
    """A task that counts its runs, and does what `meanwhile` says during each."""

    def __init__(self):
        self.runs = []
        self.given_up = []
        self.meanwhile = lambda: None

    def run(self, **payload):
        self.runs.append(payload)
        self.meanwhile()

    def give_up(self, error, **payload):
        self.given_up.append(error)

    def fails_with(self, error):
        def fail():
            raise error

        self.meanwhile = fail

    def queue(self):
        (job,) = publish("chores", room="kitchen")
        return job


@pytest.fixture
def chore(monkeypatch):
    chore = Chore()
    monkeypatch.setitem(TASKS, "chore", Task("chore", chore.run, time(3, 0), chore.give_up))
    monkeypatch.setitem(SUBSCRIBERS, "chores", ["chore"])
    return chore


def test_a_job_runs_once_however_often_it_is_announced(chore):
    job = chore.queue()
    run_job(job.pk)
    run_job(job.pk)
    assert chore.runs == [{"room": "kitchen"}]
    assert Job.objects.get().state == JobState.DONE


def test_a_change_that_is_rolled_back_leaves_no_job(chore):
    with transaction.atomic():
        chore.queue()
        transaction.set_rollback(True)
    assert not Job.objects.exists()


def test_a_job_in_hand_is_leased_for_two_minutes(chore):
    job = chore.queue()

    def second_worker():
        job.refresh_from_db()
        run_job(job.pk)

    chore.meanwhile = second_worker
    before = timezone.now()
    run_job(job.pk)

    assert len(chore.runs) == 1
    assert before <= job.leased_until - timedelta(minutes=2) <= timezone.now()


def test_the_lease_can_be_set_within_bounds(chore, settings):
    settings.JOB_LEASE_SECONDS = 20
    job = chore.queue()
    chore.meanwhile = job.refresh_from_db
    before = timezone.now()
    run_job(job.pk)

    assert before <= job.leased_until - 20 * SECOND <= timezone.now()
    for value, is_refused in [("10", False), ("9", True), ("3601", True), ("2m", True)]:
        assert any(environment_problems({"COUNTERFOIL_JOB_LEASE_SECONDS": value})) == is_refused


def test_the_job_of_a_dead_worker_is_taken_over_when_its_lease_lapses(chore):
    chore.queue()
    Job.objects.update(leased_until=timezone.now() + 60 * SECOND, attempts=1)
    run_jobs()
    assert not chore.runs

    Job.objects.update(leased_until=timezone.now() - SECOND)
    run_jobs()
    assert len(chore.runs) == 1


def test_a_worker_that_lost_its_lease_cannot_undo_its_successors_result(chore):
    job = chore.queue()

    def stall_then_fail():
        chore.meanwhile = lambda: None
        Job.objects.update(leased_until=timezone.now() - SECOND)
        run_job(job.pk)
        raise GiveUp("Too late.")

    chore.meanwhile = stall_then_fail
    run_job(job.pk)
    assert (Job.objects.get().state, chore.given_up) == (JobState.DONE, [])


@pytest.mark.parametrize(
    ("error", "noted"), [(TryLater("Busy."), "Busy."), (OSError("Full."), "OSError: Full.")]
)
def test_a_failure_is_noted_and_tried_again_later(chore, error, noted):
    chore.fails_with(error)
    job = chore.queue()
    before = timezone.now()
    run_job(job.pk)

    job.refresh_from_db()
    assert (job.state, job.last_error, job.leased_until) == (JobState.PENDING, noted, None)
    assert job.run_at >= before + 2 * SECOND

    hurry(job)
    assert due_jobs().get() == job


def test_retries_are_close_together_for_an_hour_and_then_back_off():
    age, gaps = timedelta(0), []
    while age < timedelta(days=3):
        gaps.append((age, retry_delay(len(gaps) + 1, age)))
        age += gaps[-1][1]

    assert all(gap <= timedelta(minutes=2) for at, gap in gaps if at < timedelta(hours=1))
    assert [gap for _, gap in gaps] == sorted(gap for _, gap in gaps)
    assert gaps[-1][1] == timedelta(hours=4)


def test_a_job_is_given_up_after_three_days(chore):
    chore.fails_with(TryLater("Busy."))
    chore.queue()
    Job.objects.update(created_at=timezone.now() - timedelta(days=3))
    run_jobs()
    assert (Job.objects.get().state, chore.given_up) == (JobState.FAILED, ["Busy."])


def test_a_permanent_refusal_stops_at_once(chore):
    chore.fails_with(GiveUp("Never."))
    chore.queue()
    run_jobs()
    assert (Job.objects.get().state, chore.given_up) == (JobState.FAILED, ["Never."])


def test_old_jobs_are_forgotten_unless_they_failed():
    long_ago = timezone.now() - timedelta(days=31)
    Job.objects.create(task="old", state=JobState.DONE, finished_at=long_ago)
    Job.objects.create(task="failed", state=JobState.FAILED, finished_at=long_ago)
    Job.objects.create(task="recent", state=JobState.DONE, finished_at=timezone.now())
    forget_done_jobs()
    assert {job.task for job in Job.objects.all()} == {"failed", "recent"}


@committed
def test_eight_workers_share_one_job(chore):
    job = chore.queue()
    race(*[lambda: run_job(job.pk)] * 8)
    assert len(chore.runs) == 1


@committed
def test_a_daily_job_is_queued_once_by_any_number_of_workers(chore):
    race(*[queue_scheduled_jobs] * 4)
    assert not Job.objects.exists()

    Schedule.objects.filter(task="chore").update(due_at=timezone.now() - timedelta(days=5))
    race(*[queue_scheduled_jobs] * 4)
    assert Job.objects.get().task == "chore"
    assert Schedule.objects.get(task="chore").due_at > timezone.now()
