"""The pages of vendors and their bank accounts."""
