"""What game engines load. Each file with a list called `DECLARES` adds an engine to `table.py`."""
