"""The log: one JSON object a line, naming the request or job in hand, and holding no secret."""
