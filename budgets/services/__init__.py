"""Every write.

Lock order: a document, then budgets by id. A check holds its budgets until the transaction ends,
so no document is locked after it. Posting alone locks no budget.
"""
