"""Sharing one server: limits, costs, workers and caches."""
