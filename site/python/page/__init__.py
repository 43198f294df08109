"""Runs a lesson's cells in Pyodide, and talks to the page that shows them."""
