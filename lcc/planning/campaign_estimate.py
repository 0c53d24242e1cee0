"""An estimate of the least that any campaigns could cost, by Lagrange's relaxation over the plans priced."""

import numpy as np
from scipy import sparse

from lcc._types import BoolArray, FloatArray
from lcc.planning import neighbours
from lcc.planning.campaign_dates import DateSearch, Offers

_ROUNDS, _STEPS = 5, 200
_CLOSE = 0.005


def estimate_bound(search: DateSearch, dates: BoolArray) -> float:
    """What no plan is likely to beat. Each campaign's price is split among the members, who then choose alone.

    That is a bound for any split, if each member's cheapest plan is found. It is only searched for, near the
    cheapest in its library, so this is an estimate.
    """
    problem, shares = search.problem, None
    opening = problem.campaign * problem.timeline.discount
    for number in range(_ROUNDS):
        offers = Offers(search.libraries)
        ceiling = float(search.totals(dates[None], offers)[0])
        bound, shares = _best_split(offers, opening, ceiling, shares)
        if number + 1 == _ROUNDS or search.spent() > 1.5:
            break
        _price_near_choices(search, dates, shares * opening, stride=1 + number % 2)
    if search.gap_to(bound, dates) > _CLOSE:  # the ascent may be what falls short, and not the plan
        return max(bound, _by_linear_programme(offers, opening))
    return bound


def _price_near_choices(search: DateSearch, dates: BoolArray, fees: FloatArray, stride: int) -> None:
    """Near each member's plan on the dates, and near its choice if it pays `fees`, which is [member, step]."""
    first = 0
    for library in search.libraries:
        own, first = fees[first : first + len(library.family.members)], first + len(library.family.members)
        if library.needs_visits:
            chosen = np.vstack([library.popular(library.best_paying(own.T)), library.popular(library.best(dates))])
            open_dates = search.problem.open_dates
            near = [neighbours.nearby(plan, open_dates, search.methods, stride) for plan in neighbours.distinct(chosen)]
            library.add(search.problem, np.vstack(near))


def _by_linear_programme(offers: Offers, opening: FloatArray) -> float:
    """The bound of the best split, exactly: the least cost if members may mix plans, and campaigns be sent in part."""
    from scipy.optimize import linprog

    members, steps, count = len(offers.starts), len(opening), len(offers.costs)
    least = np.minimum.reduceat(offers.costs, offers.starts)
    # No offer that is dearer by more than all campaigns together is taken, and penalties would spoil the scaling.
    extra = np.minimum(offers.costs - least[offers.owner], 2 * opening.sum())
    offer, step = np.nonzero(offers.visits)
    uses = sparse.csr_array(
        (np.ones(len(offer)), (offers.owner[offer] * steps + step, offer)), (members * steps, count)
    )
    within_sent = sparse.hstack([uses, -sparse.vstack([sparse.eye_array(steps)] * members)])
    one_each = sparse.csr_array((np.ones(count), (offers.owner, np.arange(count))), (members, count + steps))
    found = linprog(np.append(extra, opening), within_sent, np.zeros(members * steps), one_each, np.ones(members))
    return float(least.sum() + found.fun) if found.success else 0.0


def _best_split(
    offers: Offers, opening: FloatArray, ceiling: float, shares: FloatArray | None
) -> tuple[float, FloatArray]:
    """Each member's share of each date, by a quick ascent: a date's price moves to those that use it."""
    members, steps = len(offers.starts), len(opening)
    shares = np.full((members, steps), 1 / members) if shares is None else 0.98 * shares + 0.02 / members
    offer, step = np.nonzero(offers.visits)
    cells = (offer, offers.owner[offer] * steps + step)
    fees = sparse.csr_array((opening[step], cells), (len(offers.costs), members * steps))
    best, best_shares, index = -np.inf, shares, np.arange(len(offers.costs))
    for number in range(_STEPS):
        costs = offers.costs + fees @ shares.ravel()
        least = np.minimum.reduceat(costs, offers.starts)
        if (total := float(least.sum())) > best:
            best, best_shares = total, shares
        if best >= ceiling * (1 - 1e-6):
            break
        chosen = np.minimum.reduceat(np.where(costs == least[offers.owner], index, len(index)), offers.starts)
        shares = shares * np.exp(0.7 * 0.985**number * offers.visits[chosen])
        shares /= shares.sum(axis=0)
    return best, best_shares
