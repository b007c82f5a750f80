"""How much a spreadsheet may hold. The workbook process reads this too, so it needs no Django."""

MEGABYTE = 1024 * 1024

MAX_FILE_BYTES = 50 * MEGABYTE
MAX_UNPACKED_BYTES = 500 * MEGABYTE
MAX_ROWS = 200_000
MAX_COLUMNS = 500
MAX_SHEETS = 50

# How many filled rows are searched for the header.
HEADER_WINDOW = 100
# A sheet may have titles above its data and totals below it.
MAX_FILLED_ROWS = MAX_ROWS + 2 * HEADER_WINDOW

WORKBOOK_MEMORY_BYTES = 640 * MEGABYTE
WORKBOOK_SECONDS = 120
