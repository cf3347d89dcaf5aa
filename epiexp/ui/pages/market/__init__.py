"""The parts of the market page."""
