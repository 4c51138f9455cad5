"""Upper bounds on the optimum. They see rows and limits only. Internal."""
