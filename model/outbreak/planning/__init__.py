"""Alert rules and fixed plans: what they lead to, what they cost, and the search for the best."""
