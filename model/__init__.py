"""The science: four epidemic models, their readers and their shared types."""
