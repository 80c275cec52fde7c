"""What the dataset files of all models share: their tables, and reading the files that those name."""
