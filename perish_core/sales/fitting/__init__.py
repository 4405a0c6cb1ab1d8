"""From a sales history to each product's demand and price sensitivity."""
