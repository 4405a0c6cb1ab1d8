"""From the rows of a table to lines of sales, with an account of every row that is left out."""
