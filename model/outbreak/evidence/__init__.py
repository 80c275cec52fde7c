"""The public records that the model is scored on, and the table of its skill."""
