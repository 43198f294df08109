"""What game engines load: which files, turned which way, and with what code."""
