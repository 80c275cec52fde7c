"""A place's data: its file, how it is read and built, and its stored form."""
