"""The public functions: each checks, samples, selects and reports. Import them from ``nx_fairim``."""
