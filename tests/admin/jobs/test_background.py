import os
import threading

from subscriptions.admin.jobs import background
from subscriptions.admin.jobs.background import Job, Report
from tests.admin.office import staff_client


def test_a_job_outlasts_its_request_and_says_how_it_ended(admin_client, admin_user, monkeypatch):
    monkeypatch.setattr(background, "_SECONDS_TO_WAIT", 0)
    job, go_on = Job(admin_user.pk, "key"), threading.Event()

    def work(progress):
        go_on.wait(60)
        return Report("All done.")

    assert (job.claim(), job.claim()) == (True, False)
    job.start("A job", "/admin/", work)
    (thread,) = (t for t in threading.enumerate() if t.name == "back-office-job")
    meanwhile = admin_client.get(job.url)
    go_on.set()
    thread.join()

    assert 'http-equiv="refresh"' in meanwhile.text
    assert "All done." in admin_client.get(job.url).text
    assert staff_client("Finance").get(job.url).status_code == 404
    (job.folder / "report.json").unlink()  # As a killed process leaves it: no lock, no report.
    assert "This was cut short" in admin_client.get(job.url).text


def test_a_job_that_is_starting_is_not_taken_for_one_cut_short(admin_client, admin_user):
    job = Job(admin_user.pk, "key")
    job.claim()

    page = admin_client.get(job.url).text
    assert ('http-equiv="refresh"' in page, "cut short" in page) == (True, False)

    long_ago = job.folder.stat().st_mtime - 120
    os.utime(job.folder, (long_ago, long_ago))
    assert "This was cut short" in admin_client.get(job.url).text


def test_a_job_that_raises_reports_why(admin_client, admin_user, no_threads):
    job = Job(admin_user.pk, "key")
    job.claim()

    job.start("A job", "/admin/", lambda progress: 1 / 0)

    assert "stopped with an error. ZeroDivisionError" in admin_client.get(job.url).text
