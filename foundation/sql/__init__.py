"""Quicker ways to and from the database, for the queries that every order goes through.

The ORM spends several times longer writing a wide query, and building instances from its rows,
than the database spends answering it. Queries are still written with the ORM, and a call that the
quick way cannot answer exactly as the ORM would is handed to the ORM.

The quick way rests on Django's private names, so `ways.py` can turn it off. Modules that import
such names are themselves imported only once it is taken.
"""
