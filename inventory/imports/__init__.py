"""SKUs and vendor prices from a spreadsheet."""
