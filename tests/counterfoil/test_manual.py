"""The manual's links lead somewhere, and its commands work. Each API runs its own examples."""

import re
import shlex

import pytest
from django.core.management import get_commands, load_command_class
from django.utils.text import slugify

from tests.support.processes import CHECKOUT, Site
from tests.support.spreadsheets import as_csv, as_ods, as_xls, as_xlsx

README = CHECKOUT / "README.md"
PAGES = sorted(CHECKOUT.glob("docs/**/*.md"))


def links_in(page):
    for target in re.findall(r"\]\((?!https?:)([^)]+)\)", page.read_text()):
        path, _hash, anchor = target.partition("#")
        yield (page.parent / path).resolve() if path else page, anchor


def anchors_of(page):
    headings = re.findall(r"^#+ (.+)", page.read_text(), re.MULTILINE)
    return {"", *map(slugify, headings)}


def commands_in(page):
    blocks = "".join(re.findall(r"```(?:sh|console)\n(.*?)```", page.read_text(), re.DOTALL))
    found = re.findall(r"^(?:\.venv/bin/)?counterfoil (.+)", blocks.replace("\\\n", ""), re.M)
    return [shlex.split(each, comments=True) for each in found]


def test_every_link_leads_to_a_page_and_a_heading():
    broken = [
        f"{page.name}: {target.name}#{anchor}"
        for page in (README, *PAGES)
        for target, anchor in links_in(page)
        if not target.exists() or (anchor and anchor not in anchors_of(target))
    ]
    assert broken == []


def test_the_readme_lists_every_page():
    assert set(PAGES) <= {target for target, _anchor in links_in(README)}


def test_every_command_and_option_that_is_shown_exists():
    shown = [command for page in PAGES for command in commands_in(page)]
    assert len(shown) > 15

    for name, *words in shown:
        parser = load_command_class(get_commands()[name], name).create_parser("counterfoil", name)
        known = set(re.findall(r"--[\w-]+", parser.format_help()))
        assert set(re.findall(r"--[\w-]+", " ".join(words))) <= known, name


@pytest.mark.slow
def test_the_import_commands_run_as_shown(site):
    site.set_up()
    head, row = ["Vendor", "Description", "Quantity", "Unit price"], ["Acme", "Bolts", "2", "5"]
    files = {
        "first.csv": as_csv([["Number", *head], ["PO-00042", *row]]),
        "orders.xlsx": as_xlsx([["Number", *head], ["A-1", *row]]),
        "spend.csv": as_csv([["Voucher", *head, "Rate"], ["V-1", *row, "high"]]),
        "quote.xlsx": as_xlsx([head[1:], row[1:]]),
        "vendors.csv": as_csv([["Code", "Name"], ["OTHER", "Other Ltd"]]),
        "items.ods": as_ods([["Code", "Name"], ["BOLT", "Bolt"]]),
        "list.xls": as_xls([["SKU", "Price", "Currency"], ["BOLT", "5", "USD"]]),
    }
    for name, content in files.items():
        (site.working_dir / name).write_bytes(content)
    site.run("import_orders", "first.csv", "--create-vendors")

    for command in commands_in(CHECKOUT / "docs" / "imports.md"):
        site.run(*command)

    counts = "print(PurchaseOrder.objects.count(), OrderLine.objects.count())"
    assert site.shell(f"from procurement.models import *; {counts}") == "2 3"


def test_the_backup_commands_run_as_shown(site, tmp_path, migrated_database):
    site.set_up()
    empty = Site(tmp_path / "elsewhere")
    empty.take_tables(migrated_database)
    backup, restore, verify = (
        [word.replace("/var/backups/counterfoil", str(tmp_path)) for word in command]
        for command in commands_in(CHECKOUT / "docs" / "backup.md")[:3]
    )

    site.run(*backup)
    empty.run(*restore)
    empty.run(*verify)

    assert empty.api_key()
