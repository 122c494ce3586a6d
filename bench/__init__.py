"""Measurements of the program. Start them with bench/run."""
