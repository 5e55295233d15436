import pytest


@pytest.fixture
def plant(steady_plant):
    return steady_plant(3000)


@pytest.fixture
def clean(plant):
    return plant[:1500].copy()


@pytest.fixture
def data(plant):
    return plant[1500:].copy()
