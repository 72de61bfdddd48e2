"""`backtest` and `benchmark`: forecasts scored against what came."""
