"""Pazy's purchase-order API, in both of its revisions at once. See docs/formats/pazy.md."""
