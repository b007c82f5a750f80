"""Choosing the requests for an installation. Plain queries work out what each must answer."""
