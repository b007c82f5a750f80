"""From a request's body to what the services take."""
