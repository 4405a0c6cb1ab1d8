"""The papers' own algorithms and printed figures, set beside ours."""
