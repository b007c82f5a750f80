"""Telling other systems what happened, signed as the Standard Webhooks specification says."""
