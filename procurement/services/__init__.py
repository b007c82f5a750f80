"""Every write.

Lock order: the order, then its company's number sequence. An order's lock also guards its lines,
approvals, notes and deliveries.
"""
