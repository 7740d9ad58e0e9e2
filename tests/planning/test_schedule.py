import random
from collections import Counter, defaultdict
from datetime import date, timedelta
from itertools import product

import pytest
from scipy.optimize import OptimizeResult

from bathtub.base.errors import UsageError
from bathtub.planning import Booking, Calendar, Job, Stop, plan_work
from bathtub.planning.solver import pricing, programme, search

MONDAY = date(2026, 3, 2)


def day(offset):
    return MONDAY + timedelta(days=offset)


def days_of(schedule):
    return [each.day and (each.day - MONDAY).days for each in schedule.placements]


def weeks_of(schedule):
    return [None if offset is None else offset // 7 for offset in days_of(schedule)]


def random_plant(seed, count, weeks):
    chance = random.Random(seed)
    today, assets = day(chance.randrange(7)), [f"A{number}" for number in range(count // 3 + 1)]
    stops = [
        Stop(
            name,
            start,
            start + timedelta(days=chance.randrange(9)),
            chance.choice([None, 0, 10, count]),
            stopped,
        )
        for name, stopped in (("all", None), ("some", frozenset(assets[::2])))
        for start in [day(chance.randrange(-3, 7 * weeks + 20))]
    ]
    jobs = []
    for _ in range(count):
        due = day(chance.randrange(-20, 7 * weeks + 30))
        jobs.append(
            Job(
                chance.choice(assets),
                due,
                [chance.uniform(0, 60) for _ in range(chance.randint(1, 5))],
                chance.choice([0, 1, 2.5, 4, 8, 30]),
                chance.choice([0, 40, 100]),
                needs_stop=chance.random() < 0.2,
                limit=due + timedelta(days=chance.randrange(15)) if chance.random() < 0.3 else None,
                held_to=chance.choice(["some", day(chance.randrange(90))]) if chance.random() < 0.1 else None,
            )
        )
    return jobs, Calendar(today, weeks, chance.choice([None, 0, 8, count / 2]), stops)


def check_limits(jobs, calendar, schedule):
    stops, hours = {stop.name: stop for stop in calendar.stops}, Counter()
    for job, placed in zip(jobs, schedule.placements, strict=True):
        if placed.day is None:
            continue
        assert placed.day >= calendar.today
        if job.limit:
            assert placed.day <= (job.limit if job.limit >= calendar.today else schedule_week_end(schedule))
        if isinstance(job.held_to, date):
            assert placed.day >= job.held_to
        elif job.held_to:
            assert placed.stop == job.held_to
        else:
            assert placed.day <= max(load.end for load in schedule.loads)
        if placed.stop:
            stop = stops[placed.stop]
            assert stop.start <= placed.day <= stop.end
            assert stop.assets is None or job.asset in stop.assets
        else:
            assert not job.needs_stop
        hours[placed.stop or placed.day.isocalendar()[:2]] += job.labour_hours
    for window, used in hours.items():
        limit = stops[window].hours if window in stops else calendar.hours_per_week
        assert limit is None or used <= limit + 1e-6
    assert 0 <= schedule.bound <= schedule.cost


def schedule_week_end(schedule):
    return next(load.end for load in schedule.loads if not load.stop)


def cost_of(jobs, days, left_until):
    """Worked out from the days alone. Every job here is due on a Monday and has one figure for moving."""
    visits, cost = defaultdict(list), 0
    for number, (job, offset) in enumerate(zip(jobs, days, strict=True)):
        due = (job.due - MONDAY).days
        cost += job.cost_per_week * abs((left_until if offset is None else offset) - due) / 7
        visits[number if offset is None else (job.asset, offset)].append(job.setup_cost)
    return cost + sum(map(max, visits.values()))


@pytest.mark.parametrize("seed", range(12))
def test_small_plans_match_brute_force(seed):
    chance = random.Random(seed)
    hours, stop = chance.choice([6, 9]), Stop("Stop", day(19), day(19), 7, frozenset("A"))
    jobs = [
        Job(
            chance.choice("AB"),
            day(0),
            chance.uniform(5, 60),
            chance.choice([2, 3, 5]),
            chance.choice([0, 30, 80]),
            limit=day(chance.choice([4, 11])) if chance.random() < 0.25 else None,
        )
        for _ in range(5)
    ]

    def rank(days):
        used = Counter()
        for job, offset in zip(jobs, days, strict=True):
            used[offset] += job.labour_hours
            if offset is not None and (
                day(offset) > (job.limit or date.max) or (offset, job.asset) == (19, "B")
            ):
                return (99, 0)
        if used[19] > stop.hours or max(used[0], used[7], used[14]) > hours:
            return (99, 0)
        broken = sum(job.limit is not None and offset is None for job, offset in zip(jobs, days, strict=True))
        return broken, cost_of(jobs, days, 20 + 91)

    best = min(map(rank, product([0, 7, 14, 19, None], repeat=len(jobs))))
    schedule = plan_work(jobs, Calendar(MONDAY, 3, hours, [stop]))
    firsts = [offset if offset in (None, 19) else offset // 7 * 7 for offset in days_of(schedule)]
    assert rank(firsts) == (best[0], pytest.approx(best[1], abs=0.01))
    assert (schedule.method, schedule.cost) == ("exact", pytest.approx(best[1], abs=0.01))
    assert schedule.gap < 1e-6


@pytest.mark.parametrize("seed", range(10))
def test_small_plans_with_trades_booked_work_and_a_last_plan_match_brute_force(seed):
    chance = random.Random(seed)
    hours, stop = {"fitter": 9, "electrician": 6, "": 5}, Stop("Stop", day(19), day(19), 7)
    booked = [Booking("Z", day(chance.choice([0, 7])), chance.choice([2, 12]), trade) for trade in hours]
    jobs = [
        Job(
            chance.choice("AB"),
            day(0),
            chance.uniform(5, 60),
            chance.choice([2, 3, 5]),
            chance.choice([0, 30, 80]),
            trade=chance.choice([*hours]),
            was_on=chance.choice([None, day(7)]),
            change_cost=25,
        )
        for _ in range(5)
    ]

    def cost(days):
        free = {
            (offset, trade): hours[trade] - (trade == "fitter") for offset in (0, 7, 14) for trade in hours
        }
        for work in booked:
            pool = (work.day - MONDAY).days, work.trade
            free[pool] = max(free[pool] - work.labour_hours, 0)
        free[19] = stop.hours
        for job, offset in zip(jobs, days, strict=True):
            if offset is not None:
                free[19 if offset == 19 else (offset, job.trade)] -= job.labour_hours
        changed = sum(bool(job.was_on) and offset != 7 for job, offset in zip(jobs, days, strict=True))
        return cost_of(jobs, days, 20 + 91) + 25 * changed if min(free.values()) >= 0 else float("inf")

    best = min(map(cost, product([0, 7, 14, 19, None], repeat=len(jobs))))
    trades = {"fitter": 9, "electrician": 6}
    schedule = plan_work(jobs, Calendar(MONDAY, 3, 5, [stop], trades, booked=booked, reserved={"fitter": 1}))
    firsts = [offset if offset in (None, 19) else offset // 7 * 7 for offset in days_of(schedule)]
    assert cost(firsts) == pytest.approx(best, abs=0.01) == schedule.cost


def test_a_large_plan_keeps_each_trade_within_its_hours():
    chance, trades = random.Random(1), {"fitter": 60, "electrician": 25}
    jobs = [
        Job(
            f"A{number % 40}",
            day(chance.randrange(42)),
            chance.uniform(5, 60),
            chance.choice([1, 3, 8]),
            20,
            trade=chance.choice([*trades]),
        )
        for number in range(160)
    ]
    schedule = plan_work(jobs, Calendar(MONDAY, 6, trades=trades))
    used = Counter()
    for job, week in zip(jobs, weeks_of(schedule), strict=True):
        used[week, job.trade] += job.labour_hours
    assert (schedule.method, schedule.gap < 0.03) == ("priced", True)
    for week, load in enumerate(schedule.loads):
        assert all(used[week, each.trade] == each.hours <= trades[each.trade] for each in load.trades[1:])


def test_a_day_off_takes_no_work_and_its_share_of_the_hours():
    calendar = Calendar(MONDAY, 2, 40, working_days={0, 1, 2, 5}, days_off={day(0), day(9)})
    schedule = plan_work([Job("A", day(0), 5, 10)] * 6, calendar)
    assert sorted(days_of(schedule)) == [1, 2, 5, 7, 8, 12]
    assert [load.capacity for load in schedule.loads] == [30, 30]


def test_a_stop_is_worked_at_the_weekend_but_not_on_a_day_off():
    calendar = Calendar(MONDAY, 2, stops=[Stop("Stop", day(4), day(6))], days_off={day(4)})
    assert days_of(plan_work([Job("A", day(0), 5, needs_stop=True)], calendar)) == [5]


@pytest.mark.parametrize(("change_cost", "week", "why"), [(30, 2, "kept"), (10, 0, "due")])
def test_a_job_leaves_its_week_only_for_a_noticeable_gain(change_cost, week, why):
    schedule = plan_work([Job("A", day(0), 10, was_on=day(15), change_cost=change_cost)], Calendar(MONDAY))
    assert (weeks_of(schedule), schedule.placements[0].why) == ([week], why)


def test_a_job_waits_for_a_visit_only_if_that_saves_enough():
    jobs = [Job(asset, day(0), 7, visit_saving=10) for asset in "ABC"] + [Job("C", day(3), 50)]
    calendar = Calendar(MONDAY, booked=[Booking("A", day(9)), Booking("B", day(11))])
    assert days_of(plan_work(jobs, calendar)) == [9, 0, 3, 3]


@pytest.mark.parametrize(
    ("seed", "count"), [*((seed, 9) for seed in range(30)), (30, 150), (31, 150), (32, 600)]
)
def test_every_limit_holds(seed, count):
    jobs, calendar = random_plant(seed, count, 4 if count < 100 else 8)
    check_limits(jobs, calendar, plan_work(jobs, calendar))


def test_the_same_jobs_give_the_same_plan():
    plant = random_plant(34, 150, 6)
    assert plan_work(*plant) == plan_work(*plant)


@pytest.mark.parametrize("seed", range(3))
def test_the_bound_from_prices_lies_below_the_true_best_and_the_plan_near_it(seed, monkeypatch):
    chance = random.Random(seed)
    jobs = [
        Job(
            chance.choice("ABCDEF"),
            day(chance.randrange(28)),
            chance.uniform(5, 60),
            2,
            chance.choice([0, 30, 80]),
        )
        for _ in range(18)
    ]
    exact = plan_work(jobs, Calendar(MONDAY, 4, 10))
    monkeypatch.setattr(search, "SMALL_PROBLEM", 0)
    priced = plan_work(jobs, Calendar(MONDAY, 4, 10))
    assert (exact.method, priced.method) == ("exact", "priced")
    assert 0.9 * exact.cost < priced.bound <= exact.cost + 1e-6 <= priced.cost + 2e-6 < 1.02 * exact.cost


@pytest.mark.parametrize("count", [9, 150])
def test_a_solver_that_gives_up_leaves_a_sound_plan(count, monkeypatch):
    failure = OptimizeResult(status=4, x=None, message="gave up")
    monkeypatch.setattr(programme, "milp", lambda *_, **__: failure)
    monkeypatch.setattr(pricing, "linprog", lambda *_, **__: failure)
    jobs = [
        Job(f"A{number % 5}", day(0), 10, 4, 20, limit=day(4) if number < 2 else None)
        for number in range(count)
    ]
    schedule = plan_work(jobs, calendar := Calendar(MONDAY, 8, 8))
    check_limits(jobs, calendar, schedule)
    assert (schedule.method, weeks_of(schedule)[:2]) == ("greedy", [0, 0])
    assert sum(load.hours for load in schedule.loads) == min(4 * count, 64)


@pytest.mark.parametrize(("setup", "days", "why"), [(50, [7, 7], "shared"), (10, [7, 23], "due")])
def test_a_part_is_brought_forward_only_if_the_set_up_saved_pays_for_it(setup, days, why):
    jobs = [Job("A", day(7), 100, setup_cost=setup), Job("A", day(23), 14, setup_cost=setup)]
    schedule = plan_work(jobs, Calendar(MONDAY))
    assert (days_of(schedule), schedule.placements[1].why) == (days, why)
    if why == "shared":
        assert (schedule.placements[1].moving_cost, schedule.placements[1].setup_saved) == (
            pytest.approx(32),
            50,
        )


def test_a_part_that_needs_a_stop_catches_it_or_says_why_not():
    stop = Stop("Spring", day(35), day(39), 8, frozenset("AB"))
    jobs = [
        Job("A", day(60), 10, 8, needs_stop=True),
        Job("C", day(60), 10, 8, needs_stop=True),
        Job("B", day(60), 1, 8, needs_stop=True),
        Job("B", day(60), 10, 9, needs_stop=True),
        Job("A", day(10), 10, 0, needs_stop=True, limit=day(20)),
        Job("A", day(390), 10, 0, needs_stop=True),
    ]
    placed = plan_work(jobs, Calendar(MONDAY, stops=[stop])).placements
    assert [each.why for each in placed] == ["stop", "no_stop", "no_hours", "too_long", "no_stop", "not_due"]
    assert (placed[0].day, placed[0].stop) == (day(39), "Spring")


def test_a_limit_comes_before_a_hold_and_a_hold_before_money():
    jobs = [
        Job("A", day(0), 1e6, 8),
        Job("B", day(0), 1, 8, held_to=day(2)),
        Job("C", day(0), 0, 8, limit=day(3)),
    ]
    assert days_of(plan_work(jobs[:2], Calendar(MONDAY, 4, 8))) == [7, 2]
    assert days_of(plan_work(jobs, Calendar(MONDAY, 4, 8))) == [7, 14, 0]


def test_a_job_can_be_held_beyond_the_plans_end():
    stop = Stop("Autumn", day(200), day(204))
    jobs = [Job("A", day(0), 5, held_to=day(100)), Job("A", day(0), 5, held_to="Autumn")]
    assert days_of(plan_work(jobs, Calendar(MONDAY, 4, stops=[stop]))) == [100, 200]


def test_the_week_under_way_has_only_its_remaining_days_but_for_a_limit():
    jobs = [Job("A", day(0), 5, 8)] * 5
    assert sorted(days_of(plan_work(jobs, Calendar(day(3), 4, 40)))) == [3, 4, 7, 8, 9]
    assert days_of(plan_work([Job("A", day(0), 5, 30, limit=day(4))], Calendar(day(3), 4, 40))) == [3]
    assert sorted(days_of(plan_work(jobs, Calendar(day(5), 4, 40)))) == [7, 8, 9, 10, 11]
    assert days_of(plan_work([Job("A", day(6), 5, 8, limit=day(6))], Calendar(day(5), 4, 40))) == [6]


def test_more_hours_are_worth_what_planning_with_them_saves():
    jobs = [Job(f"A{number}", day(0), 10 * number + 10, 4) for number in range(8)]
    tight, wider = (plan_work(jobs, Calendar(MONDAY, 3, hours)) for hours in (8, 12))
    (extra,) = tight.extra_hours
    assert (extra.hours, extra.more_placed) == (4, 2)
    assert 0.9 * (tight.cost - wider.cost) < extra.saving <= tight.cost - wider.cost + 1e-6
    assert plan_work(jobs, Calendar(MONDAY, 3, 40)).extra_hours == ()


def test_no_jobs_make_an_empty_plan():
    schedule = plan_work([], Calendar(MONDAY, 2, 8))
    assert (schedule.placements, len(schedule.loads), schedule.gap) == ((), 2, 0)


@pytest.mark.parametrize(
    "wrong",
    [{"cost_per_week": -1}, {"cost_per_week": []}, {"labour_hours": float("nan")}, {"held_to": "None"}],
)
def test_a_job_that_makes_no_sense_is_refused(wrong):
    with pytest.raises(UsageError):
        plan_work([Job(**{"asset": "A", "due": MONDAY, "cost_per_week": 1} | wrong)], Calendar(MONDAY))
