"""Ways to choose k seeds, one file a method. Internal."""
