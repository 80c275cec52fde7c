"""Further questions about a policy."""
