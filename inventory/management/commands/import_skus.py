from imports.commands import ImportCommand
from imports.options import Kind


class Command(ImportCommand):
    help = "Add and update SKUs from a spreadsheet."
    kind = Kind.SKUS
