"""Forms parse and show. Services validate and save."""
