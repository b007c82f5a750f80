"""Each stated limit, tried at its value and one past it, under a cap on memory and on time.

python -m benchmarks.limits [WORD ...]

Words choose the limits whose names have them. Linux only, on SQLite in a temporary directory.
"""
