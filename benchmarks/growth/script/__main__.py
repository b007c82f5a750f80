"""Write the script for the installation that the environment names, pickled, to standard output."""

import pickle
import sys

import django

django.setup()

from benchmarks.growth.script.writing import write_script  # noqa: E402 - it imports models

sys.stdout.buffer.write(pickle.dumps(write_script(export_days=int(sys.argv[1]))))
