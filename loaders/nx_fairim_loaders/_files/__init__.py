"""Edge and node tables, and graph file formats."""
