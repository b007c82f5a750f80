"""Quicker ways to and from the database, for the queries that every order goes through.

The ORM spends several times longer writing a wide query, and building instances from its rows,
than the database spends answering it. Queries are still written with the ORM.
"""
