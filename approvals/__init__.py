"""The approver's desk: orders, amendments and accepted invoices, side by side.

Who may decide is procurement's rule, and each decision is made by the document's own service.
"""
