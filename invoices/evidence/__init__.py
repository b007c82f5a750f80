"""All that stands behind a payment, for an auditor: on one page, or in one archive."""
