"""Every write.

Lock order: the company's payables lock, then orders by id. The payables lock guards all of a
company's invoices and payments, because one change can reach several: a credit note releases an
invoice, which takes a quantity that another was waiting for. Nothing else ever waits for it.
"""
