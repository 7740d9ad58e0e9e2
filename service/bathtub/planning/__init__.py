"""Due work to weeks and stops: the plan, and the year ahead."""

from bathtub.planning.moving_costs import weekly_moving_costs
from bathtub.planning.results import ExtraHours, Load, Placement, Schedule, TradeLoad
from bathtub.planning.schedule import plan_work
from bathtub.planning.work import Booking, Calendar, Job, Stop

__all__ = [
    "Booking",
    "Calendar",
    "ExtraHours",
    "Job",
    "Load",
    "Placement",
    "Schedule",
    "Stop",
    "TradeLoad",
    "plan_work",
    "weekly_moving_costs",
]
