"""The parts of the school page."""
