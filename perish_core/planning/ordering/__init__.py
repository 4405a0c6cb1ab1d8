"""Dated orders: the shop rule moved to each day's forecast. docs/guide/orders.md has the method.

| Module       | Holds                                                             |
|--------------|-------------------------------------------------------------------|
| `daily_forecast`    | the forecast as an order needs it: by day, in packs               |
| `dated_rule` | one day's order, given the daily_forecast and the stock                  |
| `stockroom`  | a simulated shelf with its deliveries to come                     |
| `basis`      | the slow part, once for each product: its fit, forecast and rule  |
| `orders`     | the quick part: the orders of chosen days, corrected by a count   |
"""
