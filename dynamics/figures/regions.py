"""The regions of a plane: their numbers, their tints and their labels."""

import textwrap
from collections import Counter
from collections.abc import Callable, Mapping
from typing import NamedTuple

from dynamics.figures import wording
from dynamics.figures.sheet import Sheet
from dynamics.figures.style import shade_of
from dynamics.results.diagrams import Pair, Regions

Numbers = Mapping[str, int]  # of regions, by their names
_FEW_LETTERS = 18


class Badge(NamedTuple):
    """What stands for a region in the plane, in lists and on cards."""

    number: int
    tint: int


def numbered(regions: Regions, known: Numbers) -> dict[str, int]:
    """A region that is known, by its name or else by its description, keeps its number. The others get the next."""
    numbers = dict(known)
    taken = {known[region.name] for region in regions.legend if region.name in known}
    for region in regions.legend:
        if region.name in numbers:
            continue
        number = known.get(region.description)
        if number is None or number in taken:
            number = max(numbers.values(), default=0) + 1
        numbers[region.name] = number
        taken.add(number)
    return numbers


def badges_of(regions: Regions, known: Numbers) -> list[Badge]:
    """One for each region of the legend. Regions in which orbits do the same are shades of one hue.

    Known regions that are out of sight count too, so that no colour changes in a zoom.
    """
    numbers = numbered(regions, known)
    alike: dict[str, set[int]] = {}
    for name, number in numbers.items():
        alike.setdefault(name.partition(": ")[0], set()).add(number)
    badges = []
    for region in regions.legend:
        number, family = numbers[region.name], sorted(alike[region.outcome])
        badges.append(Badge(number, shade_of(family[0] - 1, family.index(number))))
    return badges


def draw_tints(sheet: Sheet, regions: Regions, badges: list[Badge], shift: Pair, name_width: int) -> None:
    """The axes show the regions' coordinates less `shift`. With a `name_width` in letters, the legend names them."""
    first, second = regions.p1 - shift[0], regions.p2 - shift[1]
    descriptions, _ = wording.without_shared_ending([region.description for region in regions.legend])
    for place in sorted(range(len(badges)), key=badges.__getitem__):
        words = f"{badges[place].number}: {regions.legend[place].outcome} ({descriptions[place]})"
        name = textwrap.fill(words, name_width) if name_width else ""
        sheet.tint(first, second, regions.grid == place, badges[place].tint, name, is_slanted=True)


def label_regions(
    sheet: Sheet,
    regions: Regions,
    badges: list[Badge],
    shift: Pair,
    to_axes: Callable[[float, float], Pair],
    *,
    has_words: bool,
) -> None:
    """Each gets its number. With `has_words`, one that has the room says what orbits do there too."""
    first, second = regions.p1 - shift[0], regions.p2 - shift[1]
    outcomes = Counter(region.outcome for region in regions.legend)
    for place, (region, badge) in enumerate(zip(regions.legend, badges, strict=True)):
        cells, number = regions.grid == place, str(badge.number)
        lines = [f"{number}: {region.outcomes[0]}", *(f"or {outcome}" for outcome in region.outcomes[1:])]
        if outcomes[region.outcome] > 1 and len(region.description) <= _FEW_LETTERS:  # that tells it from the others
            lines = [f"{number}: {region.description}"]
        if has_words and sheet.caption_cells(first, second, cells, lines):
            continue
        if not sheet.label_cells(first, second, cells, number, is_slanted=True):
            x, y = to_axes(*region.at)
            (spot,) = sheet.frame.pixels([x], [y])
            sheet.labels.pointing_at(complex(spot), number, "grey")
