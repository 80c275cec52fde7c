"""Readers of published data, and the recipes that turn it into the models' inputs."""
