"""Planners' other questions, built from the methods' parts. Internal."""
