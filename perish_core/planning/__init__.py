"""From a shop's own figures to what it should do: one product's advice, and a plan for the whole range."""
