"""Turning a user's input into a `Sky`: finding its pictures, and assembling them as detected."""
