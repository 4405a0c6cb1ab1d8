"""From bytes to a table of text: encodings, separators, workbooks and the header row."""
