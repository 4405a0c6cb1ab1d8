"""From the bytes of a sales file to a sales history."""
