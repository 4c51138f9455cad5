"""The checked question: how influence spreads, what the seeds must obey, and how hard to work. Internal."""
