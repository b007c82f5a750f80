"""What calamine does not tell about a zipped workbook: its size, and how XLSX cells look.

It gives 123 for a code that shows as 00123, 0.1 for 10%, and an empty cell for #N/A.
"""

import posixpath
import re
from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from typing import Any
from xml.etree import ElementTree
from zipfile import ZipFile

from foundation.tabular import limits
from foundation.tabular.unpacking import Refused

# By row, each cell's column and look: "%", a mask such as "00000", or an error such as "#N/A".
Looks = dict[int, list[tuple[int, str]]]

_MASK = re.compile(r"0[0 -]*0")
_CELL = re.compile(rb"<(?:\w+:)?c ([^<>]*[^/<>])>(.*?)</(?:\w+:)?c>", re.DOTALL)
_ATTRIBUTE = re.compile(rb"(\w+)=[\"']([^\"']*)")
_PLACE = re.compile(rb"([A-Z]{1,3})(\d{1,7})")
_VALUE = re.compile(rb"<(?:\w+:)?v>([^<]+)<")
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >]")


def check_archive(archive: ZipFile) -> None:
    if sum(member.file_size for member in archive.infolist()) > limits.MAX_UNPACKED_BYTES:
        raise Refused("unpacks_too_large")

    for member in archive.infolist():
        # Some writers of ODS give the manifest a DTD that nothing reads.
        if member.filename.endswith((".xml", ".rels")) and "META-INF" not in member.filename:
            with archive.open(member) as part:
                if b"<!DOCTYPE" in part.read(limits.MEGABYTE).replace(b"\x00", b""):
                    raise Refused("doctype")


def looks_of(archive: ZipFile, sheet_name: str) -> Looks | None:
    """None unless this is XLSX. It refuses too many rows before calamine has to hold them."""
    path = _sheet_path(archive, sheet_name)
    if path is None:
        return None

    styles = _styles(archive)
    signs = [b't="e"', b"<f", b":f>", *(b's="%s"' % style for style in styles)]

    looks: Looks = defaultdict(list)
    filled = 0
    for row in _row_markup(archive, path):
        filled += b"v>" in row or b"is>" in row
        if filled > limits.MAX_FILLED_ROWS:
            raise Refused("too_many_rows")
        if any(sign in row for sign in signs):
            for index, column, look in _cell_looks(row, styles):
                looks[index].append((column, look))
    return looks


def apply_look(value: Any, look: str) -> Any:
    if look.startswith("#"):
        return look
    if isinstance(value, bool) or not isinstance(value, int | float):
        return value
    if look == "%":
        return f"{Decimal(f'{value:.15g}').scaleb(2):f}%"

    width = look.count("0")
    if not 0 <= value < 10**width or value != int(value):
        return value
    digits = iter(f"{int(value):0{width}d}")
    return "".join(next(digits) if each == "0" else each for each in look)


def _sheet_path(archive: ZipFile, name: str) -> str | None:
    parts = set(archive.namelist())
    if not {"xl/workbook.xml", "xl/_rels/workbook.xml.rels"} <= parts:
        return None

    relations = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {each.get("Id"): each.get("Target", "") for each in relations}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        for key, value in sheet.items():
            if sheet.get("name") == name and key.endswith("}id"):
                path = posixpath.normpath(posixpath.join("/xl", targets.get(value, "")))[1:]
                return path if path in parts else None
    return None


def _styles(archive: ZipFile) -> dict[bytes, str]:
    """The looks that matter, by the style number that cells refer to."""
    if "xl/styles.xml" not in archive.namelist():
        return {}

    root = ElementTree.fromstring(archive.read("xl/styles.xml"))
    formats: dict[str | None, str] = {"9": "0%", "10": "0.00%"}
    for each in root.iterfind("{*}numFmts/{*}numFmt"):
        formats[each.get("numFmtId")] = each.get("formatCode", "")

    styles = {}
    for number, style in enumerate(root.iterfind("{*}cellXfs/{*}xf")):
        code = formats.get(style.get("numFmtId"), "")
        if "%" in re.sub(r'"[^"]*"|[\\_].', "", code):
            styles[b"%d" % number] = "%"
        elif _MASK.fullmatch(mask := code.replace("\\", "")):
            styles[b"%d" % number] = mask
    return styles


def _row_markup(archive: ZipFile, path: str) -> Iterator[bytes]:
    """Split as bytes, since parsing every cell in Python would take far longer than calamine."""
    rest = b""
    with archive.open(path) as part:
        while piece := part.read(limits.MEGABYTE):
            *rows, rest = (rest + piece).split(b"row>")
            # Only a long run of empty rows gets this far without a row's end.
            rest = rest[-4 * limits.MEGABYTE :]
            yield from rows


def _cell_looks(row: bytes, styles: dict[bytes, str]) -> Iterator[tuple[int, int, str]]:
    for tag, content in _CELL.findall(row):
        attributes = dict(_ATTRIBUTE.findall(tag))
        kind, value = attributes.get(b"t", b"n"), _VALUE.search(content)
        if kind == b"e":
            look = "#" + (value[1].decode(errors="replace").lstrip("#") if value else "N/A")
        elif kind == b"n" and not value and _FORMULA.search(content):
            look = "#FORMULA!"
        else:
            look = styles.get(attributes.get(b"s", b""), "")

        if look and (place := _PLACE.fullmatch(attributes.get(b"r", b""))):
            column = 0
            for letter in place[1]:
                column = column * 26 + letter - ord("A") + 1
            if column <= limits.MAX_COLUMNS:
                yield int(place[2]) - 1, column - 1, look
