from imports.commands import ImportCommand
from imports.options import Kind


class Command(ImportCommand):
    help = "Import orders from a spreadsheet: all of it, or nothing. Nobody is emailed."
    kind = Kind.ORDERS
