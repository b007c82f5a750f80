import pytest

from guards.recording import NotRecorded, record
from guards.releases import recorded_releases

pytestmark = pytest.mark.any_database


def test_a_record_is_never_replaced(tmp_path):
    (tmp_path / "1").mkdir()

    with pytest.raises(NotRecorded, match="recorded already"):
        record(tmp_path / "1", "HEAD")


@pytest.mark.parametrize("release", recorded_releases(), ids=str)
def test_a_record_is_small(release):
    assert sum(file.stat().st_size for file in release.folder.iterdir()) < 700_000
