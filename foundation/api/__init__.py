"""What every HTTP API here is built from.

`parsing`, `credentials`, `rates` and `replays` take a plain Django request and raise refusals, so
an API with another wire format can use any of them without the rest.
"""
