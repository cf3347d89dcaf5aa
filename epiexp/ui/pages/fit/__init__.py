"""The parts of the fitting page."""
