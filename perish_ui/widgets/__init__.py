"""Pieces that many pages use: inputs, exhibits, the answer and the toolbar."""
