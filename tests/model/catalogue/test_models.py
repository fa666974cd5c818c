import pytest

from dynamics import InputError, load_model, parse_model
from dynamics.model.catalogue import OPENING_MODEL, catalogue_ids
from dynamics.model.values import parameter_values


@pytest.mark.parametrize("id", catalogue_ids())
def test_model_is_complete(id):
    model = load_model(id)
    values = parameter_values(model)
    assert model.title and model.group and model.description and model.view and not model.warnings
    assert {*model.plane, model.vary} <= set(model.names)
    assert all(p.meaning and p.low <= values[p.name] <= p.high for p in model.parameters)


@pytest.mark.parametrize("id", catalogue_ids())
def test_editing_starts_from_the_same_equations(id):
    model = load_model(id)
    typed = parse_model(model.source)
    assert (typed.rates, typed.delay, parameter_values(typed)) == (model.rates, model.delay, parameter_values(model))


def test_opening_model_comes_first():
    assert catalogue_ids()[0] == OPENING_MODEL


def test_unknown_id_is_named():
    with pytest.raises(InputError, match="no-such-model") as caught:
        load_model("no-such-model")
    assert caught.value.key == "model"
