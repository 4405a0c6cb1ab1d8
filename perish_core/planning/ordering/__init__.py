"""Dated orders: the shop rule moved to each day's forecast. docs/guide/orders.md has the method.

| Module           | Holds                                                            |
|------------------|------------------------------------------------------------------|
| `daily_forecast` | the forecast as an order needs it: by day, in packs              |
| `deliveries`     | when goods can come, standing orders and the largest order       |
| `dated_rule`     | one day's order, given the forecast and the stock                |
| `basis`          | the slow part, once for each product: its forecast and its rule  |
| `stockroom`      | simulated shelves with their deliveries to come                  |
| `outlook`        | the shops that stand for the coming days, and the service target |
| `counting`       | a count, and its correction on paper                             |
| `orders`         | the quick part: one product's orders for chosen days             |
| `alerts`         | what needs the manager's eye                                     |
| `sheet`          | `order_sheet`, for the whole range                               |
"""
