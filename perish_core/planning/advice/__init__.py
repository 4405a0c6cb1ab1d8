"""One product's advice: a rule to follow, what it earns against today, and the same for any what-if.

| Module     | Holds                                                                         |
|------------|-------------------------------------------------------------------------------|
| `advice`   | the public face                                                               |
| `trial`    | what any rule earns in each of the shops that could be the manager's          |
| `choice`   | the rule that does best over them all, within the floor on service            |
| `levers`   | what each change to the product would be worth, and profit by price and stock |
| `tonight`  | the hand-over to Closing time, and to the other models                        |
"""

from perish_core.planning.advice.advice import Advice, advise, clock_time, rule_for, settings_for
from perish_core.planning.advice.trial import Gain, Week

__all__ = ["Advice", "Gain", "Week", "advise", "clock_time", "rule_for", "settings_for"]
