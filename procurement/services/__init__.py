"""Every write.

Lock order: the order, then its company's number sequence. An order's lock also guards its lines,
approvals, amendments, receipts, notes and deliveries.
"""
