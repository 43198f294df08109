"""From what a user gives to a `Sky`: finding the pictures, and assembling them as detected."""
