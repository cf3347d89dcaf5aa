"""The parts of the investor page."""
