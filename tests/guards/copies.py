"""A copy of the product's source, for a test to break."""

import shutil

from guards.product import packages_in
from guards.releases import recorded_releases
from guards.trees import CHECKOUT, Installation

FIRST_RELEASE = recorded_releases()[0]


class Copy:
    def __init__(self, scratch):
        self.tree = scratch / "tree"
        # With their bytecode and their times, so that only what is edited is compiled again.
        for folder in [*packages_in(CHECKOUT), "templates", "static", "scripts"]:
            shutil.copytree(CHECKOUT / folder, self.tree / folder)
        for file in ["pyproject.toml", "manage.py"]:
            shutil.copy2(CHECKOUT / file, self.tree)

    def replace(self, file, old, new):
        text = (self.tree / file).read_text()
        assert old in text, f"{file} has changed. Make the same break in what it says now."
        (self.tree / file).write_text(text.replace(old, new))

    def append(self, file, *lines):
        with (self.tree / file).open("a") as source:
            source.write("".join(f"\n{line}" for line in lines) + "\n")

    def add_migration(self, app, operation):
        numbered = (self.tree / app / "migrations").glob("[0-9]*.py")
        self.append(
            f"{app}/migrations/9999_later.py",
            "from django.db import migrations, models",
            "class Migration(migrations.Migration):",
            f"    dependencies = [({app!r}, {max(numbered).stem!r})]",
            f"    operations = [migrations.{operation}]",
        )

    def make_migrations(self):
        installation = Installation(self.tree, self.tree.parent / "unused")
        installation.run("django.core.management:call_command", "makemigrations", "--skip-checks")


def assert_reported(breaks, *words):
    """One break's sentence has all of these."""
    assert any(all(each in sentence for each in words) for sentence in breaks), "\n".join(breaks)
