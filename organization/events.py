"""Outbox topics that this app publishes."""

# Payload: tax_code_id.
TAX_RATES_CHANGED = "organization.tax_rates_changed"
# Payload: currency, base_currency.
EXCHANGE_RATES_CHANGED = "organization.exchange_rates_changed"
# Its tolerances, or the names and IDs that invoices address it by. Payload: company_id.
MATCHING_TERMS_CHANGED = "organization.matching_terms_changed"
