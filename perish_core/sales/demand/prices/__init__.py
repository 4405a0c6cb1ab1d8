"""What prices say about trade: the usual price, offers, and what each product's shoppers do about them."""
