"""A country's population, contacts and other figures, for every model."""
