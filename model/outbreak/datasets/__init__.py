"""A tracked dataset: its file, reading that into a record, its stored form, and an example."""
