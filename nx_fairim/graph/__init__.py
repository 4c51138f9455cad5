"""Graphs, groups and probabilities as arrays. Node labels stop here. Internal."""
