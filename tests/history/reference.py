"""A slow, plain account of one machine, hour by hour, to check the vectorised one against."""

from dataclasses import dataclass, field

RANKS = ["failure", "repair", "preventive", "install", "removal"]


@dataclass
class Account:
    lives: list = field(default_factory=list)
    failures: list = field(default_factory=list)
    exposure: int = 0
    in_service: bool = True
    aged: bool = False
    age: int = 0
    entry: int = 0
    repairs: int = 0

    def end_part(self, failed):
        if self.in_service and self.aged and (failed or self.repairs or self.age > self.entry):
            self.lives.append((self.entry, self.age, failed, self.repairs))

    def begin_part(self, aged):
        self.in_service, self.aged, self.age, self.entry, self.repairs = True, aged, 0, 0, 0


@dataclass
class Job:
    rows: list

    def hours(self, kind):
        return [hour for hour, other, _ in self.rows if other == kind]

    @property
    def hour(self):
        return min(self.rows, key=lambda row: (RANKS.index(row[1]), row[0]))[0]

    @property
    def broke(self):
        return bool(self.hours("failure") or self.hours("repair"))

    @property
    def down(self):
        stops = [(hour, hour + downtime) for hour, _, downtime in self.rows if downtime]
        hours = {hour for start, end in stops for hour in range(start, end)}
        return range(min(hours), min(hours) + len(hours)) if hours else range(0)


def accounts(rows, *, observed_from, until, merge_within):
    """Rows are `(hour, component, event, downtime)` in whole hours. Gives an account for each component."""
    jobs = {}
    for hour, component, kind, downtime in sorted(row for row in rows if row[0] <= until):
        own = jobs.setdefault(component, [])
        last = own[-1].rows[-1][0] if own else None
        faults = [(at, down or 0) for at, part, what, down in rows if part == component and what in RANKS[:2]]
        goes_on = own and merge_within and (last, hour - last) in faults and hour in dict(faults)
        if not own or (hour - last > merge_within and not (goes_on and hour - last <= 24)):
            own.append(Job([]))
        own[-1].rows.append((hour, kind, downtime))
    down = {
        hour
        for own in jobs.values()
        for index, job in enumerate(own)
        if not any(later.broke and later.hour < job.down.stop for later in own[index + 1 :])
        for hour in job.down
    }
    return {component: _walk(own, down, observed_from, until) for component, own in jobs.items()}


def _walk(jobs, down, observed_from, until):
    account = Account(in_service=jobs[0].rows[0][0] not in jobs[0].hours("install"))
    by_hour = {job.hour: job for job in jobs}
    for hour in range(until + 1):
        watched = hour >= observed_from
        if hour in by_hour:
            _do(by_hour[hour], account, watched)
        if hour < until and account.in_service and hour not in down:
            account.exposure += watched
            account.age += watched or account.aged
            account.entry += account.aged and not watched
    account.end_part(False)
    return account


def _do(job, account, watched):
    if job.broke and watched:
        age = account.age if account.in_service and account.aged else None
        account.failures.append((job.hour, age, account.exposure))
    if all(kind == "repair" for _, kind, _ in job.rows):
        if not account.in_service:
            account.begin_part(aged=False)
        account.repairs += watched
        return
    if watched:
        account.end_part(job.broke)
    account.begin_part(aged=True)
    account.in_service = max(job.hours("removal"), default=-1) <= max(job.hours("install"), default=-1)
