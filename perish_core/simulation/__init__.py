"""A shelf of goods that go off, day by day, in whole units and with lost sales. It knows no model.

| Module       | Holds                                                                            |
|--------------|----------------------------------------------------------------------------------|
| `shop`       | the inputs: how goods are supplied, who comes to buy, and what things cost       |
| `shelf`      | stock by date, which receives, serves and ages                                   |
| `demand`     | each day's shoppers, drawn or recorded                                           |
| `engine`     | the order of a day's events, under any policy                                    |
| `accounts`   | from days to money, in the long run or day by day                                |
| `base_stock` | the simplest policy: one level and a standing sticker                            |
| `shop_rule`  | a policy that staff can follow from paper, and the search for the best one       |
| `exact`      | the best policy of any form, by value iteration                                  |
"""
