"""The same rows as each kind of file. A Decimal or an int becomes a number cell."""

import csv
import io
import zipfile
from datetime import date
from xml.sax.saxutils import escape

import xlsxwriter
import xlwt

from imports.engine import import_file
from imports.options import Options
from imports.reports import BadRows

_ODS = "application/vnd.oasis.opendocument.spreadsheet"
_NAMESPACES = " ".join(
    f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
    for name in ("office", "table", "text", "manifest")
)


def as_csv(rows, delimiter=",", encoding="utf-8", ending="\r\n"):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator=ending).writerows(rows)
    return text.getvalue().encode(encoding)


def as_xlsx(rows=(), *, fill=None, **sheets):
    """`fill` is called with the workbook and its last sheet, for anything unusual."""
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"default_date_format": "dd/mm/yyyy"}) as book:
        for name, sheet_rows in (sheets or {"Sheet1": rows}).items():
            sheet = book.add_worksheet(name)
            for index, row in enumerate(sheet_rows):
                sheet.write_row(index, 0, row)
        if fill:
            fill(book, sheet)
    return file.getvalue()


def as_xls(rows):
    book, file = xlwt.Workbook(), io.BytesIO()
    sheet, dated = book.add_sheet("Sheet1"), xlwt.easyxf(num_format_str="DD/MM/YYYY")
    for index, row in enumerate(rows):
        for column, cell in enumerate(row):
            sheet.write(index, column, cell, *([dated] if isinstance(cell, date) else []))
    book.save(file)
    return file.getvalue()


def as_ods(rows):
    body = "".join(
        f"<table:table-row>{''.join(map(_ods_cell, row or ['']))}</table:table-row>" for row in rows
    )
    content = (
        f"<office:document-content {_NAMESPACES}><office:body><office:spreadsheet>"
        f'<table:table table:name="Sheet1">{body}</table:table>'
        "</office:spreadsheet></office:body></office:document-content>"
    )
    manifest = f"<manifest:manifest {_NAMESPACES}/>"
    return zipped({"mimetype": _ODS, "content.xml": content, "META-INF/manifest.xml": manifest})


def zipped(parts):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return file.getvalue()


def unzipped(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def run_import(kind, content, actor, *, dry_run=False, **options):
    """`content` is a file's bytes, or CSV as text."""
    file = io.BytesIO(content if isinstance(content, bytes) else content.encode())
    options = Options(**options)
    return import_file(kind, file, name="list.csv", actor=actor, options=options, dry_run=dry_run)


def bad_cells(*arguments, **options):
    """For an import that must be refused: each problem's code, by its cell, as in "C4"."""
    try:
        run_import(*arguments, **options)
    except BadRows as refusal:
        return {f"{each.column.partition(' ')[0]}{each.row}": each.code for each in refusal.rows}
    raise AssertionError("The file was imported.")


def _ods_cell(cell):
    if cell == "":
        return "<table:table-cell/>"
    if isinstance(cell, str):
        kind = 'office:value-type="string"'
    elif isinstance(cell, date):
        kind = f'office:value-type="date" office:date-value="{cell}"'
    else:
        kind = f'office:value-type="float" office:value="{cell}"'
    return f"<table:table-cell {kind}><text:p>{escape(str(cell))}</text:p></table:table-cell>"
