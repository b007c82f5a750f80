"""Concur's Purchase Order v3 format, in JSON and XML."""
