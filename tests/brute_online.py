"""Tasks that arrive over time, by the definitions on Fractions, and small workloads rich in ties.

It shares nothing with the package. A price is found by serving a copy of the resource to its end.
"""

from fractions import Fraction
from itertools import product

from hypothesis import strategies as st

from nashload.game import Game
from nashload.game.online.workload import Workload

POLICIES = ["first_come", "shortest_first", "longest_first", "shortest_remaining", "time_slices", "sharing"]
LOOKING = ["selfish", "tolls", "least_work", "fewest_tasks"]


class Job:
    def __init__(self, task, time, estimate, started=False):
        self.task, self.time, self.estimate, self.started = task, time, estimate, started
        self.served = Fraction(0)

    @property
    def left(self):
        return self.time - self.served

    @property
    def believed(self):
        return max(self.estimate - self.served, Fraction(0))


def rates(policy, jobs):
    """The rate of each job. They are listed in order of arrival, and `min` takes the first of equals."""
    if policy == "time_slices":
        return [Fraction(1, len(jobs))] * len(jobs)
    if policy == "sharing":
        total = sum(job.left for job in jobs)
        return [job.left / total if total else 0 for job in jobs]
    sign = {"first_come": 0, "longest_first": -1}.get(policy, 1)
    started = [job for job in jobs if job.started and policy != "shortest_remaining"]
    chosen = min(started or jobs, key=lambda job: sign * job.believed)
    chosen.started = True
    return [int(job is chosen) for job in jobs]


def serve(policy, jobs, now, until, finishes):
    """Serve from `now` to `until`, or to the end if that is None."""
    while jobs and (until is None or now < until):
        speeds = rates(policy, jobs)
        step = min(job.left / speed for job, speed in zip(jobs, speeds, strict=True) if speed)
        step = step if until is None else min(step, until - now)
        now += step
        for job, speed in zip(list(jobs), speeds, strict=True):
            job.served += speed * step
            if speed and not job.left:
                finishes[job.task] = now
                jobs.remove(job)


def foreseen(policy, view, time=None):
    """When each job would finish if beliefs were true and nobody came but a task "new" of this time."""
    jobs = [Job(task, left, left, started) for task, left, started in view if left]
    jobs += [] if time is None else [Job("new", time, time)]
    finishes = {}
    serve(policy, jobs, Fraction(0), None, finishes)
    return finishes


def offer(policy, dispatch, view, time, resource):
    remaining = [left for _, left, _ in view]
    if dispatch == "fewest_tasks":
        return len(view), time, resource
    if dispatch == "least_work":
        price = time + sum(remaining)
    elif dispatch in ("selfish", "tolls"):
        before, after = foreseen(policy, view), foreseen(policy, view, time)
        price = after["new"]
        if dispatch == "tolls":
            price += sum(after[task] - before[task] for task in before)
            price += time * remaining.count(0) if policy == "sharing" else 0  # They too finish with the rest.
    else:
        price = dispatch.price(time, remaining, resource)
    return price, sum(remaining), time, resource


def replayed(workload, dispatch="selfish", refresh=None):
    """Return the assignment and the latencies."""
    game, arrivals, times = workload.game, workload.arrivals, workload.game.times
    policy = str(game.policy)
    if policy == "marginal_tolls":
        policy, dispatch = "sharing", "tolls" if dispatch == "selfish" else dispatch
    errors = [e / w for e, w in zip(workload.estimates or game.weights, game.weights, strict=True)]
    queues = [[] for _ in range(game.n_resources)]
    assignment, finishes, turns = [None] * game.n_tasks, {}, list(range(game.n_resources))

    def look():
        return [[(job.task, job.believed, job.started) for job in jobs] for jobs in queues]

    refreshes = {arrival // refresh * refresh for arrival in arrivals} if refresh else set()
    now = Fraction(0)
    for moment in sorted({*arrivals, *refreshes}):
        for jobs in queues:
            serve(policy, jobs, now, moment, finishes)
        now = moment
        if moment in refreshes:
            views = look()
        for task in (task for task, arrival in enumerate(arrivals) if arrival == moment):
            views = views if refresh else look()
            usable = {r: time * errors[task] for r, time in enumerate(times[task]) if time is not None}
            if isinstance(dispatch, list | tuple):
                resource = dispatch[task]
            elif dispatch == "round_robin":
                resource = next(r for r in turns if r in usable)
                turns.append(turns.pop(turns.index(resource)))
            else:
                resource = min(offer(policy, dispatch, views[r], time, r) for r, time in usable.items())[-1]
            assignment[task] = resource
            queues[resource].append(Job(task, times[task][resource], usable[resource]))
    for jobs in queues:
        serve(policy, jobs, now, None, finishes)
    return assignment, [finishes[task] - arrival for task, arrival in enumerate(arrivals)]


def least_sum(workload):
    game = workload.game
    placements = product(*(game.resources_for(task) for task in range(game.n_tasks)))
    return min(sum(replayed(workload, placement)[1]) for placement in placements)


def example(policy):
    return Workload(Game([8, 6, 1, 2, 5, 1], [1, 2], policy=policy), [0, 1, 2, 2, 4, 7])


POOLS = [[1], [1, 2, 3], [1, 2, 3, 4, 6, 12], [0.1, 0.2, 0.3, 0.6, 0.7], ["1/3", "2/3", 1, "4/3"]]


@st.composite
def workloads(draw, max_tasks=12, max_resources=4, policies=(*POLICIES, "marginal_tolls")):
    """Workloads of every variant, in which events often coincide."""
    random = draw(st.randoms(use_true_random=True))
    n, m = random.randint(1, max_tasks), random.randint(1, max_resources)
    pool, policy = random.choice(POOLS), random.choice(policies)
    kind = random.choice(["related", "related", "restricted", "unrelated"])
    sets = [random.sample(range(m), random.randint(1, m)) for _ in range(3)]
    allowed = random.choices(sets, k=n)
    if kind == "unrelated":
        times = [[random.choice(pool) if r in usable else None for r in range(m)] for usable in allowed]
        game = Game.unrelated(times, policy=policy)
    else:
        delays = random.choices(random.choice([[1], [1, 2], [1, "1/3", 3], [0.1, 0.3]]), k=m)
        game = Game(
            random.choices(pool, k=n),
            delays,
            allowed=allowed if kind == "restricted" else None,
            policy=policy,
        )
    step, start = Fraction(str(pool[0])), random.choice([0, 0, 1, 1_700_000_000])
    latest = random.choice([0, n // 2, n, 3 * n])
    arrivals = [start + step * random.randint(0, latest) for _ in range(n)]
    estimates = random.choices(pool, k=n) if kind != "unrelated" and random.random() < 0.4 else None
    return Workload(game, arrivals, estimates)
