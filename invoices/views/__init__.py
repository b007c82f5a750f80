"""The pages of invoices, credit notes and payments."""
