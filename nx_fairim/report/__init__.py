"""One page for the person who decides. Internal: use ``nx_fairim.write_report``."""
