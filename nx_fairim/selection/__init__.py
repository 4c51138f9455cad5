"""Ways to choose seeds, one file a method, all on one coverage structure. Arrays only. Internal."""
