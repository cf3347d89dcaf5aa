"""A scenario over a range of one or two of its fields."""
