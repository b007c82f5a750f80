"""The recorded releases, and what the tests ask of each."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from guards import archives
from guards.data import fixture
from guards.trees import CHECKOUT, Installation

RELEASES_DIR = CHECKOUT / "tests" / "releases"
LISTINGS = "programs.tar.xz"


@dataclass(frozen=True)
class Release:
    """Each check works in the empty folder `scratch`, and gives one sentence for each break."""

    folder: Path

    def __str__(self) -> str:
        return self.folder.name

    def unpack_company(self, scratch: Path) -> Path:
        return archives.unpack(self.folder / fixture.ARCHIVE, scratch / "stored")

    def program_breaks(self, scratch: Path, *, tree: Path = CHECKOUT) -> list[str]:
        listed = archives.unpack(self.folder / LISTINGS, scratch / "listed")
        return Installation(tree, scratch / "data").run("guards.programs.listings:breaks", listed)

    def data_breaks(
        self,
        scratch: Path,
        variables: Mapping[str, str],
        *,
        from_backup: bool = False,
        tree: Path = CHECKOUT,
    ) -> list[str]:
        """`variables` give an EMAIL_URL, and for PostgreSQL an empty database's DATABASE_URL."""
        stored = self.unpack_company(scratch)
        installation = Installation(tree, scratch / "data", variables)
        if not from_backup:
            fixture.install(stored, installation.data_dir, variables.get("DATABASE_URL"))
        elif breaks := installation.run("guards.data.opening:breaks_in_backup", stored):
            return breaks

        return installation.run("guards.data.opening:breaks_in_database", stored)


def recorded_releases() -> list[Release]:
    folders = sorted(RELEASES_DIR.glob("[0-9]*"))
    return [Release(folder) for folder in folders if folder.is_dir()]
