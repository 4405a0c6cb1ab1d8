"""The last weeks of a file, ordered again from only what was known then. See docs/guide/backtest.md."""
