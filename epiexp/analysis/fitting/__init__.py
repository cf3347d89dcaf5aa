"""Fitting SIR to a series."""
