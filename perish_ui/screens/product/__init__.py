"""The parts of the My product page."""
