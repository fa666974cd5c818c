from urllib.parse import urlencode

import pytest

import dynamics
from components.page.gallery import preset_keys
from dynamics.model.catalogue import catalogue_ids
from dynamics.model.values import parameter_values


@pytest.mark.parametrize("id", catalogue_ids())
def test_each_figure_opens_with_its_caption_values_and_orbits(ui, id):
    model = dynamics.load_model(id)
    cards = ui("gallery", f"model={id}")["html"]
    assert cards.count('class="card"') == sum(len(dynamics.load_model(one).presets) for one in catalogue_ids())
    for preset in model.presets:
        opened = ui("open", urlencode(preset_keys(model, preset)))
        assert opened["problems"] == []
        assert opened["model"]["caption"]["title"] == preset.name
        assert opened["model"]["values"] == parameter_values(model, preset.values)
        assert sum(key == "orbit" for key, _ in opened["link"]) == len(preset.orbits)
