"""The cost of a plan, and the search for the cheapest."""
