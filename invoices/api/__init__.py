"""REST routes for invoices, credit notes and payments."""
