"""What a person touches: pages, inputs, charts, exports and the command line."""
