"""Would it have worked? The last weeks of a file, ordered again from only what was known then. See docs/backtest.md."""
