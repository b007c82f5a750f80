"""Takes a PDF on standard input. Writes a line of JSON, and then the files that are inside it."""

import json
import logging
import resource
import sys
from contextlib import suppress
from io import BytesIO
from typing import Any

from pypdf import PdfReader, apply_configuration
from pypdf.errors import DependencyError, FileNotDecryptedError, LimitReachedError
from pypdf.generic import EmbeddedFile

from invoices.reading import limits


def main() -> None:
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    with suppress(ValueError):  # macOS has no such limit, and a lower one may be set already.
        resource.setrlimit(resource.RLIMIT_AS, (limits.PDF_MEMORY_BYTES,) * 2)
    logging.disable()

    outcome, files = unpack(sys.stdin.buffer.read())
    listing = [[name, len(content)] for name, content in files]
    sys.stdout.buffer.write(json.dumps({"outcome": outcome, "files": listing}).encode() + b"\n")
    sys.stdout.buffer.writelines(content for _name, content in files)


def unpack(data: bytes) -> tuple[str, list[tuple[str, bytes]]]:
    """The outcome is read, encrypted, too_large or damaged."""
    try:
        with apply_configuration(zlib_maximum_output_length=limits.MAX_UNPACKED_BYTES):
            reader = PdfReader(BytesIO(data))
            return ("read", _contents(reader)) if reader.pages else ("damaged", [])
    except (FileNotDecryptedError, DependencyError):
        return "encrypted", []
    except (LimitReachedError, MemoryError):
        return "too_large", []
    except Exception:  # On a damaged file, pypdf can raise nearly anything.
        return "damaged", []


def _contents(reader: PdfReader) -> list[tuple[str, bytes]]:
    files: dict[bytes, str] = {}
    room = limits.MAX_UNPACKED_BYTES
    for file in _embedded_files(reader):
        content = file.content
        room -= len(content)
        if room < 0:
            raise LimitReachedError
        files.setdefault(content, str(file.alternative_name or file.name))
    return [(name, content) for content, name in files.items()]


def _embedded_files(reader: PdfReader) -> list[EmbeddedFile]:
    """PDF/A-3 lists each in the name tree and as an associated file. Some writers do only one."""
    named = list(reader.attachment_list)
    if named or "/AF" not in reader.root_object:
        return named

    associated: Any = reader.root_object["/AF"]
    entries = associated if isinstance(associated, list) else [associated]
    return [EmbeddedFile("attachment", entry.get_object()) for entry in entries]


if __name__ == "__main__":
    main()
