from imports.commands import ImportCommand
from imports.options import Kind


class Command(ImportCommand):
    help = "Add the lines of a spreadsheet to a draft order."
    kind = Kind.LINES
