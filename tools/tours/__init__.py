"""For each page, the states worth a look and the steps that reach them."""
