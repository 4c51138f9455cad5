"""What seeds cover in a sample: index, shortlist, gains, greedy cover and sample sizes. Internal."""
