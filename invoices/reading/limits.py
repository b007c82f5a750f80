"""How much an invoice file may hold. The PDF process reads this too, so it needs no Django."""

MEGABYTE = 1024 * 1024

MAX_FILE_BYTES = 50 * MEGABYTE
# All the files inside a PDF together. Its pages are never unpacked.
MAX_UNPACKED_BYTES = 50 * MEGABYTE
MAX_LINES = 20_000

PDF_MEMORY_BYTES = 450 * MEGABYTE
PDF_SECONDS = 30
