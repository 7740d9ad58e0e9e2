"""Routine tasks: finding them in a log, their due dates, and what they achieve."""
