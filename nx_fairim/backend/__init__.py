"""The NetworkX backend ``fairim``. NetworkX imports this package at start-up, so it stays empty."""
