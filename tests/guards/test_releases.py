"""The guards themselves. If one fails, see docs/releases.md."""

import json

import pytest

from guards.data.fixture import ANSWERS, LeftOpen
from guards.releases import recorded_releases

pytestmark = pytest.mark.any_database

every_release = pytest.mark.parametrize("release", recorded_releases(), ids=str)


def assert_none(breaks):
    assert not breaks, "\n".join(["This breaks a release. See docs/releases.md.", *breaks[:100]])


def assert_company_works(release, scratch, smtp, *, database_url="", from_backup=False):
    variables = {"EMAIL_URL": smtp.url, "DATABASE_URL": database_url}
    assert_none(release.data_breaks(scratch, variables, from_backup=from_backup))

    work = LeftOpen.read(release.unpack_company(scratch / "again"))
    attached = [name for mail in smtp.inbox(work.unsent_to) for name in mail.attachments]
    assert attached.count(f"{work.unsent_number}.pdf") == 1


def test_the_first_release_is_guarded():
    assert "1" in map(str, recorded_releases())


@every_release
def test_a_releases_record_has_its_attachments(release, tmp_path):
    answers = json.loads((release.unpack_company(tmp_path) / ANSWERS).read_text())
    assert any("sha256" in answers[each] for each in answers if "/attachments/" in each)


@every_release
def test_programs_written_for_a_release_still_work(release, tmp_path):
    assert_none(release.program_breaks(tmp_path))


@every_release
def test_a_releases_company_works_on_sqlite(release, tmp_path, smtp):
    assert_company_works(release, tmp_path, smtp)


@pytest.mark.slow
@every_release
def test_a_releases_company_works_on_postgresql(release, tmp_path, smtp, postgres_url):
    assert_company_works(release, tmp_path, smtp, database_url=postgres_url)


@pytest.mark.slow
@every_release
def test_a_releases_backup_restores_and_works(release, tmp_path, smtp):
    assert_company_works(release, tmp_path, smtp, from_backup=True)
