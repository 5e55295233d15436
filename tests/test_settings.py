from dataclasses import fields

import numpy as np
import pytest

from fsviz.catalogue import DIVERGENCES
from fsviz.errors import InputError
from fsviz.models import MODELS, build_model
from fsviz.settings import OPTIONS, Settings


def test_every_field_is_described():
    assert list(OPTIONS) == [field.name for field in fields(Settings)]


def test_numpy_values_and_lists_become_plain_and_hashable():
    settings = Settings.from_options(
        window=np.int64(200),
        alpha=np.float32(0.25),
        yeo_johnson=np.True_,
        sensor=np.str_("a"),
        exclude=np.array([1, 2]),
        normal=[[np.int32(0), 5]],
    )
    plain = Settings(
        window=200, alpha=0.25, yeo_johnson=True, sensor="a", exclude=(1, 2), normal=((0, 5),)
    )
    assert repr(settings) == repr(plain)
    assert hash(settings) == hash(plain)


def test_one_name_is_not_a_list_of_letters():
    assert Settings(exclude="FT-204").exclude == ("FT-204",)


def test_none_means_the_default():
    assert Settings.from_options(**dict.fromkeys(OPTIONS)) == Settings()


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("model", "lstm"),
        ("model", ["knn"]),
        ("bootstrap", 1),
        ("window", 1),
        ("window", "500"),
        ("window", 2.5),
        ("step", 0),
        ("budget", True),
        ("alpha", 0),
        ("alpha", 5),
        ("alpha", float("nan")),
        ("alpha", "0.05"),
        ("differences", 3),
        ("yeo_johnson", "no"),
        ("seed", -1),
        ("seed", 10**30),
        ("sensor", 1.5),
        ("exclude", [["a"]]),
        ("exclude", {"a": True}),
        ("normal", (0, 5)),
        ("normal", [(5, 5)]),
        ("normal", [(0, 1, 2)]),
        ("normal", ""),
    ],
)
def test_a_bad_value_names_its_option(name, value):
    with pytest.raises(InputError, match=f"^{name} must be"):
        Settings.from_options(**{name: value})


def test_a_misspelt_option_gets_a_suggestion():
    with pytest.raises(InputError, match="Did you mean neighbors"):
        Settings.from_options(neighbours=5)


def test_the_tested_sensor_cannot_be_excluded():
    with pytest.raises(InputError, match="both"):
        Settings(sensor="a", exclude=["a"])


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("divergence", DIVERGENCES)
def test_only_the_listed_divergences_are_accepted(model, divergence):
    if divergence in MODELS[model].divergences:
        assert build_model(Settings(model=model, divergence=divergence)).divergence == divergence
    else:
        with pytest.raises(InputError, match=MODELS[model].divergences[0]):
            Settings(model=model, divergence=divergence)


def test_common_options_keep_the_default_detector():
    assert Settings(sensor=1, window=9, step=3, budget=2, alpha=0.1, seed=4).uses_default_detector


@pytest.mark.parametrize(
    "options",
    [{"divergence": "kl"}, {"bootstrap": "time"}, {"differences": 1}, {"baseline": "preceding"}],
)
def test_an_option_of_the_paper_means_the_gaussian(options):
    settings = Settings(**options)
    assert not settings.uses_default_detector
    assert isinstance(build_model(settings), MODELS["gaussian"])
