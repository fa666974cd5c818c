"""Systems from text, and changes of coordinates, for the tests of the mathematics."""

from dataclasses import replace

import numpy as np

from dynamics import compute_portrait, parse_model
from dynamics.entry.setting import system_for
from dynamics.model.expression import X, Y, substitute
from dynamics.results.ledger import Ledger

SQUARE = (-2, 2, -2, 2)


def system_of(text, view=SQUARE, quadrant=False, **values):
    return system_for(parse_model(text, quadrant=quadrant), values, view, None, Ledger(60))[0]


def portrait_of(text, view=SQUARE, **options):
    return compute_portrait(parse_model(text), view=view, **options)


def transformed(model, matrix, shift, time_sign=1):
    """The model in the coordinates matrix·z + shift, with time reversed if the sign is −1."""
    (a, b), (c, d) = np.linalg.inv(matrix).tolist()
    u, v = X - float(shift[0]), Y - float(shift[1])
    f, g = substitute(model.rates, {X: a * u + b * v, Y: c * u + d * v})
    rates = tuple(time_sign * (first * f + second * g) for first, second in matrix.tolist())
    return replace(model, rates=rates, id=None, quadrant=False, species=None, view=None)


def random_affine(random):
    def rotation(angle):
        return np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]])

    first, second = random.uniform(0, 2 * np.pi, 2)
    stretch = np.diag(np.exp(random.uniform(-0.7, 0.7, 2)) * random.choice([-1, 1], 2))
    return 10 ** random.uniform(-1, 1) * rotation(first) @ stretch @ rotation(second), random.normal(size=2)


def image_box(box, matrix, shift):
    corners = np.array([(x, y) for x in box[:2] for y in box[2:]]) @ matrix.T + shift
    return (corners[:, 0].min(), corners[:, 0].max(), corners[:, 1].min(), corners[:, 1].max())
