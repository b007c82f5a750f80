"""Add orders to the installation that DATABASE_URL and COUNTERFOIL_DATA_DIR name."""

import argparse
import os

import django

parser = argparse.ArgumentParser(prog="python -m benchmarks.growth.data", description=__doc__)
parser.add_argument("orders", type=int, help="How many copies there should be in the end.")
orders = parser.parse_args().orders

os.environ["DJANGO_SETTINGS_MODULE"] = "counterfoil.settings"
django.setup()

from benchmarks.growth.data.growing import grow  # noqa: E402 - it imports models

grow(orders)
