"""Generators and layouts, on one sparse representation."""
