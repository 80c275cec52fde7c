"""From a table's records to counts of people over time."""
