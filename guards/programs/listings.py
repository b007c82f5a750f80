"""Writing a release's listings, and holding the running code to them."""

from collections.abc import Callable, Iterable
from pathlib import Path

from guards.programs import commands, facts, names, openapi, routes, settings, storage

NAMES = "python.txt"
APIS = "openapi"

LISTINGS: dict[str, Callable[[], Iterable[facts.Fact]]] = {
    "commands.txt": commands.facts,
    "settings.txt": settings.facts,
    "routes.txt": routes.facts,
    "migrations.txt": storage.migration_facts,
    "models.txt": storage.model_facts,
    "tasks.txt": storage.task_facts,
    "webhooks.txt": storage.event_facts,
}


def record(release: str) -> None:
    folder = Path(release)
    # Before the names: a task that registers only once every module is imported would never run.
    for name, current in LISTINGS.items():
        _write(folder / name, facts.as_lines(current()))

    (folder / APIS).mkdir()
    for base, description in openapi.descriptions().items():
        _write(folder / APIS / _file_name(base), openapi.as_lines(description))

    _write(folder / NAMES, names.listing())


def breaks(release: str) -> list[str]:
    folder = Path(release)
    found: list[str] = []
    for name, current in LISTINGS.items():
        found += facts.breaks_between(facts.from_lines(_read(folder / name)), set(current()))

    apis = {_file_name(base): each for base, each in openapi.descriptions().items()}
    for file in sorted((folder / APIS).iterdir()):
        released = openapi.facts(openapi.from_lines(_read(file)))
        found += facts.breaks_between(set(released), set(openapi.facts(apis.get(file.name, {}))))

    return [*found, *names.breaks(_read(folder / NAMES))]


def _file_name(base: str) -> str:
    return f"{base.replace('/', '-')}.txt"


def _write(path: Path, lines: Iterable[str]) -> None:
    path.write_text("".join(f"{line}\n" for line in lines), encoding="utf-8")


def _read(path: Path) -> list[str]:
    return path.read_text(encoding="utf-8").splitlines()
