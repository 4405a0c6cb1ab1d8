"""Maximise the season's profit over the price, the number of deliveries n, and the 2n − 1 times.

Three searches are nested. Each module states its own method and stopping rule.

- `deliveries` searches over n, from an estimate by the economic order quantity.
- `timing` finds the best times and price for each n, from one or more of the calendars in `starts`.
- `newton` climbs from one start to its local optimum, with the gradient and Hessian of `derivatives`.

`many_plans` finds the best times for a whole surface of prices and numbers of deliveries.

The objective is that of Chang, Teng, Ouyang and Dye (2006). Their own method is in `perish_core.literature.chang`.
"""
