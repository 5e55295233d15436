"""Lesson 5: two ways to estimate a conditional, held against the one that made the data."""

from dataclasses import dataclass

import numpy as np
import scipy

from fsviz.evaluation.lessons.grades import Grade
from fsviz.evaluation.lessons.pair import TARGET, WITNESS
from fsviz.models.conditionals import conditional_density, nearest_rows, shared_area
from fsviz.settings import Settings
from fsviz.types import Floats, Ints

KNN, MODEL = "Nearest neighbours (KNN)", "Gaussian model"

_ROWS = 1000
_NOISE = 0.3
_GRID = np.linspace(-4, 8, 600)
_CLOSE = 0.75  # of the true conditional, shared by an estimate that counts as right
_SPARSE_FROM = 1.5  # standard deviations from the centre


@dataclass(frozen=True, kw_only=True)
class Terrain:
    """B depends on A alone. Any further sensors are noise, which neither estimate is told."""

    point: float = 0.5  # what A reads, in standard deviations
    sensors: int = 2
    curved: bool = False
    neighbors: int = 100

    def expected(self, readings: Floats) -> Floats:
        return 0.7 * (readings**2 - 1) if self.curved else readings


TERRAINS = {
    "Easy": Terrain(),
    "Sparse region": Terrain(point=3.0),
    "Many sensors": Terrain(sensors=50),
    "Wrong shape": Terrain(curved=True),
}


@dataclass(frozen=True, eq=False)
class Estimates:
    rows: Floats  # (rows, 2): A and B
    nearest: Ints
    grid: Floats
    truth: Floats  # the density of B given the point, along `grid`
    densities: dict[str, Floats]
    grades: list[Grade]
    finding: str


def estimate_conditional(terrain: Terrain, seed: int) -> Estimates:
    rng = np.random.default_rng(seed)
    # Drawn sensor by sensor, so that adding some leaves A and B as they were.
    rows = rng.standard_normal((terrain.sensors, _ROWS + 1)).T
    rows[0, WITNESS] = terrain.point
    expected = terrain.expected(rows[:, WITNESS])
    rows[:, TARGET] = expected + _NOISE * rows[:, TARGET]
    point, sample = rows[0], rows[1:]

    truth = scipy.stats.norm.pdf(_GRID, expected[0], _NOISE)
    densities = {
        name: conditional_density(
            sample, TARGET, point, _GRID, Settings(model=model, neighbors=terrain.neighbors)
        )
        for name, model in ((KNN, "knn"), (MODEL, "gaussian"))
    }
    grades = [_grade(name, density, truth) for name, density in densities.items()]
    nearest = nearest_rows(sample, TARGET, point, terrain.neighbors)
    finding = _finding(terrain, *(grade.passed for grade in grades))
    return Estimates(sample[:, :2], nearest, _GRID, truth, densities, grades, finding)


def _grade(name: str, density: Floats, truth: Floats) -> Grade:
    overlap = shared_area(density, truth, _GRID)
    close = overlap >= _CLOSE
    return Grade(name, "Close" if close else "Off", close, f"{overlap:.0%} overlap with the truth")


def _finding(terrain: Terrain, knn_is_close: bool, model_is_close: bool) -> str:
    if knn_is_close:
        knn = "KNN finds plenty of rows like this one, and comes close."
    elif terrain.sensors > 2:
        knn = (
            f"Among {terrain.sensors} sensors no row is really near, so KNN's neighbours differ "
            "in A, the one sensor that matters."
        )
    elif terrain.neighbors < 30:
        knn = f"{terrain.neighbors} neighbours are too few to draw a distribution from."
    elif abs(terrain.point) >= _SPARSE_FROM:
        knn = "Rows are rare out here, so KNN borrows them from nearer the centre, and is off."
    else:
        knn = f"To find {terrain.neighbors} rows KNN reaches too far, which blurs its estimate."
    if model_is_close:
        model = "The model learns one straight line from all the rows, which is the right shape."
    elif terrain.curved:
        model = "The model can only draw a straight line, and no number of rows will bend it."
    else:
        model = "The model has the right shape, but fits some noise from the useless sensors."
    return f"{knn} {model}"
