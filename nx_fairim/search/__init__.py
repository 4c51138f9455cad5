"""Local search over seed sets. It sees rows and limits only. Internal."""
