"""Tasks, computed once: quick ones at once, long ones by workers, and all of them through one cache."""
