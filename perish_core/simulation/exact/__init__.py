"""The best policy of any form, from the shelf as a Markov decision process.

A state is the weekday, the morning's stock by days left and the orders on their way. There are two decisions a day:
the order, and later the sticker, seeing what is left by then. `states` sizes the problem, `day` turns a day's trade
into linear operators, `iteration` solves the optimality equation, and `rule` is the answer.
"""
