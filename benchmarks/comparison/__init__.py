"""Counterfoil beside Tryton and a bare Django view, doing the same work over HTTP."""
