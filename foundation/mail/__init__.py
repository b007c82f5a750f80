"""Handing a message to the mail server, and learning what became of each recipient."""
