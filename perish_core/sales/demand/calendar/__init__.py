"""What the date says about trade: holidays, peaks and closures that recur, and paydays."""
