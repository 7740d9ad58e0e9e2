"""Units of time. Durations are held in hours."""

HOURS_A_DAY = 24
HOURS_A_YEAR = 8766.0
HOURS_IN = {"s": 1 / 3600, "min": 1 / 60, "h": 1.0, "d": 24.0, "w": 168.0, "y": HOURS_A_YEAR}

SHORTEST_LOG_FOR_A_YEAR = 13 * HOURS_IN["w"]
"""No yearly figure is drawn from a shorter log."""
