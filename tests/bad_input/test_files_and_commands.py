"""Bad values in each column of a spreadsheet, each figure of an e-invoice and each argument."""

import re
from argparse import _AppendAction, _StoreAction
from copy import deepcopy
from pathlib import Path

import pytest
from django.conf import settings
from django.core.management import CommandError, call_command, get_commands, load_command_class
from lxml import etree

from foundation.audit.models import AuditEntry
from foundation.commands import ServiceCommand
from foundation.errors import Refusal
from foundation.tabular.fields import FIGURES as FIGURE_KINDS
from foundation.tabular.fields import Kind
from imports.importers import importer_class
from invoices.reading.documents import Unreadable
from invoices.reading.files import read_file
from invoices.services.intake import take_in
from tests.support import einvoices
from tests.support.bad_values import BROKEN, CHARACTERS, DATES, FIGURES, raw
from tests.support.spreadsheets import as_csv, as_xlsx, bad_cells, run_import, unzipped, zipped

CII = Path(__file__).parents[1] / "einvoices" / "files" / "cii.xml"
GOOD_CELLS = {Kind.DATE: "2026-03-02", Kind.YES_NO: "yes"}


@pytest.mark.parametrize("kind", settings.IMPORTERS)
def test_every_column_reports_the_row_of_a_bad_value(office, kind):
    columns = importer_class(kind).layout.fields
    good = [GOOD_CELLS.get(each.kind, "1") for each in columns]
    letters = [chr(64 + n // 26).strip("@") + chr(65 + n % 26) for n in range(len(columns))]

    rows, expected = [[each.name for each in columns], good], set()
    for index, column in enumerate(columns):
        texts = (
            FIGURES if column.kind in FIGURE_KINDS else DATES if column.kind is Kind.DATE else []
        )
        for text in ["1\x00", *texts]:
            rows.append([*good[:index], text, *good[index + 1 :]])
            expected.add(f"{letters[index]}{len(rows)}")

    options = {
        "columns": {letter: each.name for letter, each in zip(letters, columns, strict=True)}
    }
    if kind == "lines":
        options["order"] = str(office.draft().pk)
    reported = bad_cells(kind, as_xlsx(rows), office.admin, **options)

    causes = ("bad_character", "not_a_number", "not_a_date")
    assert {cell for cell, code in reported.items() if code in causes} == expected


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("text", CHARACTERS, ids=ascii)
def test_a_text_file_names_the_line_of_a_bad_character(office, text, encoding):
    content = f"name,city\nMüller,Köln\n{text},Bonn\n".encode(encoding, "surrogatepass")
    with pytest.raises(Refusal, match="Line 3 has"):
        run_import("vendors", content, office.admin)


def test_a_text_file_that_decodes_to_a_lone_surrogate(office):
    content = as_csv([["name", "city"], ["a+2AA-b", "Bonn"]])
    with pytest.raises(Refusal, match=f"Line 2 has a {BROKEN}"):
        run_import("vendors", content, office.admin, encoding="utf-7")


@pytest.mark.parametrize("stored", ["NaN", "inf", "1e999999999", "1e308"])
def test_a_number_cell_that_holds_no_figure(office, stored):
    parts = unzipped(as_xlsx([["description", "price"], ["Glue", 77]]))
    sheet = "xl/worksheets/sheet1.xml"
    parts[sheet] = parts[sheet].replace(b">77<", f">{stored}<".encode())

    reported = bad_cells("lines", zipped(parts), office.admin, order=str(office.draft().pk))
    assert list(reported) == ["B2"]


@pytest.mark.parametrize("syntax", ["ubl", "cii"])
def test_an_e_invoice_names_the_line_of_a_bad_figure_or_date(syntax):
    charge = einvoices.adjustment("5.00", "Freight", 19)
    ubl = einvoices.ubl(einvoices.item(base=2, rate=19), xml=charge, prepaid=1, rounding="0.01")
    content = ubl if syntax == "ubl" else CII.read_bytes()
    root, usual = etree.fromstring(content), read_file(content).document

    refused = 0
    for index, element in enumerate(root.iter()):
        if not re.search("(Amount|Quantity|Percent|Date|DateTimeString)$", str(element.tag)):
            continue
        for text in [*FIGURES, *DATES] if not len(element) else ():
            changed = deepcopy(root)
            list(changed.iter())[index].text = text
            try:
                # An element that is not read changes nothing.
                assert read_file(etree.tostring(changed)).document == usual, element.tag
            except Unreadable as refusal:
                assert re.search(rf"Line \d+ of the XML.*“{text}”", str(refusal))
                refused += 1
    assert refused > 50


@pytest.mark.parametrize("text", [*map(raw, CHARACTERS), b"&#0;", b"&#xD800;"])
def test_an_e_invoice_names_the_line_of_a_bad_character(office, text):
    content = einvoices.ubl(number="@@").replace(b"@@", text)
    with pytest.raises(Unreadable, match=r"(?i)line 3\b"):
        take_in(einvoices.upload(content), actor=office.clerk)


def own_commands():
    for name, app in get_commands().items():
        if (settings.ASSETS_DIR / app).is_dir():
            command = load_command_class(app, name)
            assert isinstance(command, ServiceCommand)
            actions = command.create_parser("counterfoil", name)._actions
            taken = [each for each in actions if isinstance(each, _StoreAction | _AppendAction)]
            yield name, [each for each in taken if each.dest not in ("settings", "pythonpath")]


def arguments_of(actions, chosen, text):
    for action in actions:
        if action is chosen or action.required:
            value = text if action is chosen else "x"
            yield f"{action.option_strings[-1]}={value}" if action.option_strings else value


@pytest.mark.parametrize("text", ["a\x00=b", "a\udcff=b"], ids=ascii)
def test_every_argument_refuses_bad_characters(office, text):
    entries, tried = AuditEntry.objects.count(), 0
    for name, actions in own_commands():
        for action in actions:
            with pytest.raises(CommandError, match=f"{BROKEN}|Error: argument"):
                call_command(name, *arguments_of(actions, action, text))
            tried += 1

    assert tried > 60
    assert AuditEntry.objects.count() == entries


@pytest.mark.parametrize("text", [*FIGURES, *DATES])
def test_every_argument_that_is_a_number_refuses_what_is_none(text):
    for name, actions in own_commands():
        for action in actions:
            if action.dest in ("port", "workers", "threads", "concurrency", "header_row"):
                with pytest.raises(CommandError, match="Error: argument"):
                    call_command(name, *arguments_of(actions, action, text))


def test_a_password_that_is_not_utf8(office, monkeypatch):
    monkeypatch.setenv("COUNTERFOIL_USER_PASSWORD", "a long password \udcff")
    with pytest.raises(CommandError, match="COUNTERFOIL_USER_PASSWORD has a broken character"):
        call_command("add_user", "new@example.com")
