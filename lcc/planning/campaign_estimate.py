"""An estimate of the least that any campaigns could cost, by Lagrange's relaxation over the plans priced."""

import numpy as np
from scipy import sparse

from lcc._types import BoolArray, FloatArray
from lcc.planning import neighbours
from lcc.planning.campaign_dates import DateSearch, Offers

_ROUNDS, _STEPS = 6, 250


def estimate_bound(search: DateSearch, dates: BoolArray) -> float:
    """What no plan is likely to beat. Each campaign's price is split among the members, who then choose alone.

    That is a bound for any split, if each member's cheapest plan is found. It is only searched for, near the
    cheapest in its library, so this is an estimate.
    """
    problem, shares = search.problem, None
    opening = problem.campaign * problem.timeline.discount
    for number in range(_ROUNDS):
        bound, shares = _best_split(Offers(search.libraries), opening, float(search.totals(dates[None])[0]), shares)
        if number + 1 == _ROUNDS or search.spent() > 1.5:
            break
        first = 0
        for library in search.libraries:
            own, first = shares[first : first + len(library.family.members)], first + len(library.family.members)
            if library.needs_visits:
                plans = library.popular(library.best_paying((own * opening).T))
                plans = neighbours.distinct(np.vstack([plans, library.popular(library.best(dates))]))
                near = [neighbours.nearby(plan, problem.open_dates, search.methods, 1 + number % 2) for plan in plans]
                library.add(problem, np.vstack(near))
    return bound


def _best_split(
    offers: Offers, opening: FloatArray, ceiling: float, shares: FloatArray | None
) -> tuple[float, FloatArray]:
    """Lagrange's multipliers, as each member's share of each date. A date's price moves to those that use it."""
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
