"""The REST API's settings and routes."""
