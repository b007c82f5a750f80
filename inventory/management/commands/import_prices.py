from imports.commands import ImportCommand
from imports.options import Kind


class Command(ImportCommand):
    help = "Add and update vendors' prices from a spreadsheet."
    kind = Kind.PRICES
