"""A whole range's prices: the list and its equations, a trial of new prices, and an offer. It needs no sales file."""
