"""The parts of the My sales page."""
