"""Reading and changing the items of vectors and the fields of records."""

from dynamics.model.code import terms
from dynamics.model.code.program import CodeFault
from dynamics.model.code.values import LONGEST_VECTOR, Spoilt, Unknown, Value, Vector, is_matrix, items_of, scalar

Key = int | str | slice  # counted from 0; a slice has both its ends in it, or None for an open one
EVERY = slice(None)


def item_at(container: Value, keys: list[Key], first_index: int) -> Value:
    keys = _needed(container, keys)
    if not keys:
        return container
    key, *others = keys
    if isinstance(container, Unknown):
        if isinstance(key, slice):
            return Vector([container.item(place, first_index) for place in _places(key, None)])
        if others or (isinstance(key, int) and key < 0):
            raise CodeFault(f"the size of {container.name[:40]} is not known. Give it a value.")
        return container.item(key, first_index)
    vector = container if isinstance(container, Vector) else Vector([scalar(container)])
    if isinstance(key, slice):
        places = _places(key, len(vector.items))
        names = [vector.names[place] for place in places if place < len(vector.names)]
        return Vector([item_at(vector, [place, *others], first_index) for place in places], names, vector.is_list)
    if isinstance(key, str):
        if key not in vector.fields:
            raise CodeFault(f"there is no field {key[:40]} here.")
        return item_at(vector.fields[key], others, first_index)
    if not -len(vector.items) <= key < len(vector.items):
        raise CodeFault(f"there is no item {key + first_index} here: the vector has {len(vector.items)}.")
    return item_at(vector.items[key], others, first_index)


def set_item(vector: Vector, keys: list[Key], value: Value, first_index: int) -> None:
    """A vector grows as it is filled."""
    key, *others = _needed(vector, keys) or [EVERY]
    if isinstance(key, slice):
        if key == EVERY and isinstance(value, Vector):
            vector.items[:] = value.items
            return
        places = _places(key, len(vector.items) or (1 if key == EVERY else None))
        values = items_of(value, len(places), first_index) if isinstance(value, Vector) else [value] * len(places)
        for place, item in zip(places, values, strict=True):
            set_item(vector, [place, *others], item, first_index)
        return
    if isinstance(key, str):
        if key not in vector.names:
            vector.names += [""] * (len(vector.items) - len(vector.names)) + [key]
        key = vector.names.index(key)
    if not -len(vector.items) <= key < LONGEST_VECTOR:
        raise CodeFault("this index is out of range.")
    vector.items += [terms.ZERO] * (key + 1 - len(vector.items))
    if not others:
        vector.items[key] = value
    elif isinstance(row := vector.items[key], Vector):
        set_item(row, others, value, first_index)
    else:
        raise CodeFault("a matrix must be given its size before it is filled.")


def _needed(container: Value, keys: list[Key]) -> list[Key]:
    """A column may be indexed as a matrix, as in y(2, 1) or y(2, :)."""
    if isinstance(container, Spoilt) or is_matrix(container) or len(keys) <= 1:
        return [key for key in keys if key != EVERY] if len(keys) == 1 else keys
    first, second, *others = keys
    return _needed(container, [first if second in (0, EVERY) else second]) if _is_flat(first, second, others) else keys


def _is_flat(first: Key, second: Key, others: list[Key]) -> bool:
    return not others and (second in (0, EVERY) or first in (0, EVERY))


def _places(key: slice, length: int | None) -> range:
    if length is None and (key.stop is None or key.stop < 0 or (key.start or 0) < 0):
        raise CodeFault("the length of this vector is not known. Give it a value.")
    first, last = key.start or 0, -1 if key.stop is None else key.stop
    return range(first + (length or 0) * (first < 0), last + (length or 0) * (last < 0) + 1)
