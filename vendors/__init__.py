"""Vendors, with their addresses and contacts. All companies share them."""
