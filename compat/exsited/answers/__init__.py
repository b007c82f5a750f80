"""From records to what the format answers."""
