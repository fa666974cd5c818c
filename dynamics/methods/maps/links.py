"""Cutting an orbit into as many links as its growth asks (multiple shooting).

One shot cannot be solved for if an error grows a millionfold along it, whatever the tolerance.
"""

from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from dynamics import budgets
from dynamics.arrays import Floats
from dynamics.methods.maps.period_map import PeriodMap
from dynamics.methods.maps.periodic import FORWARD, Chart, Link, Periodic

# The strain of a link is the factor by which it magnifies an error.
_STRAINED = 1e3  # an iterate with more is cut
_HARMLESS = 200.0  # and one with less is whole again
_MOST_STRAIN = 40.0  # of each link then. Newton's method converges only within the inverse of this
_EASY_STRAIN = 10.0  # two links that together have less are joined
_STEPS_IN_PIECE = 6  # of integration, within which a tangent cannot change much
_TOLERANCE = 1e-11  # that of the equations, so that the new nodes solve them
_NEW = -1  # in place of the number of an old node


class Relinked(NamedTuple):
    chart: Chart
    nodes: Floats
    old_places: list[int]  # of each node

    def carried(self, moves: Floats) -> Floats:
        """From a row for each old node to one for each of these. A new node stands still."""
        return np.vstack([moves, 0 * moves[:1]])[self.old_places]


class _Piece(NamedTuple):
    link: Link
    node: Floats
    matrix: Floats
    old_place: int


def is_strained(orbit: Periodic) -> bool:
    """Whether it is worth a closer look. A link that shrinks and then grows shows only by failing."""
    return orbit.chart.is_cut or bool(np.abs(orbit.images.matrices).max() > _STRAINED)


def relinked(period_map: PeriodMap, orbit: Periodic) -> Relinked | None:
    """None if its links are as good as can be had. Old cuts stay where they can, since they know the way on."""
    direction, groups = orbit.chart.direction, list[list[_Piece]]()
    pieces = [_pieces_of(period_map, orbit, place) for place in range(len(orbit.nodes))]
    if not all(pieces):
        return None
    iterates = np.cumsum([link.begin is None for link in orbit.chart.links])
    for _, numbered in groupby(zip(iterates, pieces, strict=True), key=lambda pair: pair[0]):
        groups += _regrouped([own for _, own in numbered], direction)
    links = tuple(Link(group[0].link.begin, group[-1].link.end) for group in groups)
    if links == orbit.chart.links or len(links) > budgets.LINKS:
        return None
    nodes = np.array([group[0].node for group in groups])
    return Relinked(Chart(links, direction), nodes, [group[0].old_place for group in groups])


def _pieces_of(period_map: PeriodMap, orbit: Periodic, place: int) -> list[_Piece]:
    """Of one link, in forward time. There are none if it cannot be shot in pieces."""
    link, direction = orbit.chart.links[place], orbit.chart.direction
    state, count = orbit.nodes[orbit.chart.shots[0][place]], int(orbit.images.steps[place]) // _STEPS_IN_PIECE
    cuts = period_map.cuts(state, link, direction, max(count, 2))
    pieces = []
    for part in [Link(*ends) for ends in pairwise([link.begin, *cuts, link.end])][::direction]:
        images = period_map.images(state[None], 1, _TOLERANCE, direction, link=part)
        if not images.is_whole[0]:
            return []
        end = images.points[0, 0]
        pieces.append(_Piece(part, state if direction == FORWARD else end, images.matrices[0, 0], _NEW))
        state = end
    first, *others = pieces[::direction]
    return [first._replace(node=orbit.nodes[place], old_place=place), *others]


def _regrouped(links: list[list[_Piece]], direction: int) -> list[list[_Piece]]:
    """The pieces of one iterate, first parted where a link is strained, and then joined where that is easy."""
    whole = [piece for link in links for piece in link]
    if _growth(whole, direction) < _HARMLESS:  # shrinking alone does no harm
        return [whole]
    parted: list[list[_Piece]] = []
    for link in links:
        parted += _joined([[piece] for piece in link], direction, _MOST_STRAIN)
    return _joined(parted, direction, _EASY_STRAIN)


def _joined(groups: list[list[_Piece]], direction: int, most_strain: float) -> list[list[_Piece]]:
    joined = groups[:1]
    for group in groups[1:]:
        if _strain(joined[-1] + group, direction) < most_strain:
            joined[-1] = joined[-1] + group
        else:
            joined.append(group)
    return joined


def _strain(pieces: list[_Piece], direction: int) -> float:
    """A tangent that has shrunk has lost digits, which a later link would magnify. That counts for half."""
    product = np.eye(len(pieces[0].matrix))
    for piece in pieces[::direction]:
        product = piece.matrix @ product
    size = float(np.abs(product).max())
    return max(_growth(pieces, direction), size**-0.5 if size else 0.0)  # after a slide nothing is left to lose


def _growth(pieces: list[_Piece], direction: int) -> float:
    """The most by which an error grows, wherever it is made."""
    identity, most = np.eye(len(pieces[0].matrix)), 1.0
    product = identity
    for piece in pieces[::direction]:
        product = piece.matrix @ product
        size = float(np.abs(product).max())
        product, most = product if size > 1 else identity, max(most, size)
    return most
