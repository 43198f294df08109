"""A sky in memory, and what can be measured from it without a GPU."""
