"""Five years of invented orders, in any number up to a million.

Some dozens of model orders go through the services (`stories`). SQL then copies all the rows that
each one wrote (`copying`), under other dates, numbers, vendors, items and people (`plan`).

What is not real in the copies:
- Audit hashes are the model's, so `counterfoil verify` fails. Audit entries have the model's
  before and after values in the first 10,000 copies, and none in the rest. Beyond the first
  100,000, a document has only its first entry.
- Quantities, prices and PDFs are the model's, whatever the item.
- Vendors, SKUs and prices have no audit trail. There are as many at every size.
"""
