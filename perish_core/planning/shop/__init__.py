"""What a manager types, and the files that keep it from week to week. docs/shop-file.md has their formats."""
