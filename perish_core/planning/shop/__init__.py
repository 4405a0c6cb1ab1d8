"""What a manager types, and the files that keep it from week to week. docs/reference/shop-file.md has their formats."""
