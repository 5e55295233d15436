"""Simulated plants. Whatever is odd in them is honest, and teaches the network to let it pass."""

from collections.abc import Callable

import numpy as np
from scipy.signal import lfilter

from fsviz.detection.default.signals.channels import is_switch
from fsviz.training.chance import Chance
from fsviz.types import Floats


def simulated_plant(chance: Chance) -> Floats:
    """(rows, sensors). Some are steady: no event, no drift, and nothing odd in a sensor."""
    rows, sensors = int(chance.scale(300, 9000)), int(chance.scale(2.7, 22))
    steady, day = chance.happens(0.33), int(chance.choice([24, 48, 96, 144, 288]))
    if chance.happens(0.1):
        return _network(chance, rows, sensors)
    count = int(chance.integers(1, sensors // 2 + 2))
    others = [_swaying] * 4 + [_duty] if steady else [_set_point, _duty, _sunlight, _rain]
    makers = [_swaying] * 5 + others
    causes = np.array([makers[n](chance, rows, day) for n in chance.choice(len(makers), count)])
    pace = np.ones(rows) if steady else _pace(chance, rows)
    if not steady and chance.happens(0.4):  # a flood, or a heat wave
        causes[0] += _eased(_during(chance, rows) * chance.uniform(2, 6), chance.scale(1, 50))
    noise, mixed = chance.scale(0.015, 0.6), chance.uniform(0.1, 1)
    table = np.array([_sensor(chance, causes * pace, mixed, steady) for _ in range(sensors)])
    scatter = pace if chance.happens(0.6) else 1
    for row in table:
        row += _noise(chance, row, noise * chance.scale(0.4, 2.5), steady) * scatter
    if chance.happens(0.3):
        _add_tanks(chance, table)
    if chance.happens(0.15):  # two gauges side by side, with no third
        level = _swaying(chance, rows, day)
        table[-2:] = chance.normal(level, chance.scale(0.01, 0.3), (2, rows))
    if len(states := [cause for cause in causes if is_switch(cause)]) and chance.happens(0.6):
        table[0] = states[0]  # the pump's own on/off tag
    return _as_logged(chance, table, steady).T


def _as_logged(chance: Chance, table: Floats, steady: bool) -> Floats:
    if not steady:
        _change_season(chance, table)
        for row in table:
            if chance.happens(0.35):
                row[:] = QUIRKS[chance.integers(len(QUIRKS))](chance, row)
    if chance.happens(0.6):
        steps = [[chance.scale(0.002, 0.1 if steady else 0.5)] for _ in table]
        table = np.round(table / steps) * steps
    if not steady and chance.happens(0.3):
        _shut_down(chance, table)
    return table


def plain_plant(chance: Chance) -> Floats:
    """Give a few like sensors of a few causes, where anyone could tell a liar from its echo."""
    rows, day = int(chance.scale(600, 7000)), int(chance.choice([24, 48, 144]))
    causes = np.array([_swaying(chance, rows, day) for _ in range(chance.integers(1, 4))])
    pump, flood = _duty(chance, rows, day), _eased(_during(chance, rows), chance.scale(1, 60))
    has_pump, has_flood = chance.happens(0.15), chance.happens(0.3)
    causes[0] += has_pump * chance.scale(0.7, 2) * pump + has_flood * chance.scale(2, 20) * flood
    causes *= _pace(chance, rows) if chance.happens(0.2) else 1
    table = chance.standard_normal((len(causes) + chance.integers(2, 8), len(causes))) @ causes
    table += chance.normal(0, chance.scale(0.03, 0.4), table.shape)
    if has_flood and chance.happens(0.6):  # it takes a meter to the end of its range
        side = np.sign(table[1] @ (flood - flood.mean()))
        limit = np.quantile(side * table[1, flood < 0.1], 1 - chance.scale(0.001, 0.2))
        table[1] = np.minimum(side * table[1], limit)
    elif chance.happens(0.2):
        table[1] = QUIRKS[chance.integers(len(QUIRKS))](chance, table[1])
    if has_pump:
        table[0] = pump
    if chance.happens(0.1):
        _add_tanks(chance, table)
    if chance.happens(0.1):  # a supply that creeps across its last digit
        table[-1] = (
            np.linspace(0, 0.6, rows) + chance.normal(0, chance.scale(0.02, 0.2), rows) > 0.5
        )
    if chance.happens(0.3):
        _change_season(chance, table)
    if chance.happens(0.1):
        _shut_down(chance, table)
    return table.T


def with_twins(record: Floats, chance: Chance) -> Floats:
    """Add two gauges side by side, which follow nothing but each other."""
    level = _swaying(chance, len(record), 144)
    return np.column_stack(
        [record, *chance.normal(level, chance.scale(0.01, 0.2), (2, len(level)))]
    )


def _network(chance: Chance, rows: int, sensors: int) -> Floats:
    """The paper's kind: a sparse graph, with little or no memory."""
    ties = np.triu(chance.random((sensors, sensors)) < chance.scale(1.5, sensors) / sensors, 1)
    graph = (ties | ties.T) * 1.0
    weight = chance.uniform(0.6, 0.99) / max(np.abs(np.linalg.eigvalsh(graph)).max(), 1)
    root = np.linalg.cholesky(np.linalg.inv(np.eye(sensors) - weight * graph))
    memory = chance.scale(0.05, 20)
    table = (root @ [chance.wander(rows, memory) for _ in range(sensors)]).T
    return np.tanh(table / table.std(axis=0) * chance.scale(0.1, 2))


def _swaying(chance: Chance, rows: int, day: int) -> Floats:
    cause = chance.wander(rows, chance.scale(0.5, 200))
    if chance.happens(0.3):
        cause = _eased(cause, chance.scale(1, 20))
    daily = np.sin(2 * np.pi * (np.arange(rows) / day + chance.random()))
    cause = cause / cause.std() + chance.happens(0.4) * chance.scale(0.3, 4) * daily
    return cause / cause.std()


def _set_point(chance: Chance, rows: int, day: int) -> Floats:
    moves = np.cumsum(chance.random(rows) < 1 / chance.scale(20, rows / 2))
    return _eased(chance.standard_normal(rows + 1)[moves], chance.scale(0.1, 10))


def _duty(chance: Chance, rows: int, day: int) -> Floats:
    return 2.0 * (_eased(_swaying(chance, rows, day), 5) > chance.uniform(-0.5, 1))


def _sunlight(chance: Chance, rows: int, day: int) -> Floats:
    sun = np.sin(2 * np.pi * (np.arange(rows) / day + chance.random())).clip(0)
    clouds = (0.65 + 0.3 * chance.wander(rows, chance.scale(2, day))).clip(0.1, 1)
    return 4 * sun * np.maximum(clouds, _during(chance, rows))


def _rain(chance: Chance, rows: int, day: int) -> Floats:
    front = chance.wander(rows, chance.scale(2, 30)) - chance.uniform(0.5, 1.5)
    return 4 * front.clip(0) * (1 - _during(chance, rows))


def _pace(chance: Chance, rows: int) -> Floats:
    """How lively the plant is."""
    pace = np.exp(chance.happens(0.5) * 0.4 * chance.wander(rows, chance.scale(20, rows)))
    spell = chance.happens(0.45) * np.log(chance.scale(0.03, 2)) * _during(chance, rows)
    return pace * np.exp(_eased(spell, chance.scale(0.1, 30)))


def _sensor(chance: Chance, causes: Floats, mixed: float, steady: bool) -> Floats:
    loadings = chance.standard_normal(len(causes)) * (chance.random(len(causes)) < mixed)
    loadings[chance.integers(len(causes))] += chance.sign()
    signal = loadings @ causes / np.linalg.norm(loadings)
    if chance.happens(0.12):  # nothing vouches for it
        return chance.wander(len(signal), chance.scale(1, 40 if steady else 1000))
    if chance.happens(0.2):  # a tank, or a thick wall
        signal = _eased(signal, chance.scale(1, 20 if steady else 200))
    if chance.happens(0.15):
        signal = np.expm1(signal.clip(-5, 5) * chance.scale(0.1, 0.8))
    if not steady and chance.happens(0.15):
        signal = signal * (1 + 0.2 * causes[chance.integers(len(causes))])
    return signal / (signal.std() + 1e-9)


def _noise(chance: Chance, signal: Floats, size: float, steady: bool) -> Floats:
    rows = len(signal)
    noise = size * chance.wander(rows, chance.scale(1, 30) if chance.happens(0.25) else 0.05)
    if not steady:
        if chance.happens(0.3):
            noise *= np.exp(0.5 * chance.wander(rows, chance.scale(0.5, 100)))
        if chance.happens(0.4):  # its calibration creeps
            noise += chance.scale(0.02, 0.6) * chance.wander(rows, chance.scale(200, 2 * rows))
    return noise * (np.abs(signal) > 1e-6)


def _add_tanks(chance: Chance, table: Floats) -> None:
    """Levels that sum up what other sensors read."""
    for tank in range(chance.integers(1, len(table) // 3 + 2)):
        level = _eased(table[-1 - tank], chance.scale(5, 200))
        table[tank] = chance.normal(level / (level.std() + 1e-9), chance.scale(1e-3, 0.02))


def _change_season(chance: Chance, table: Floats) -> None:
    """Slowly, and differently for each sensor."""
    if chance.happens(0.25):
        rows = table.shape[1]
        turn = chance.span(rows, rows / 10, rows)
        season = np.interp(np.arange(rows), [turn.start, turn.stop], [0, 1])
        table += np.outer(chance.scale(0.3, 2) * chance.standard_normal(len(table)), season)


def _shut_down(chance: Chance, table: Floats) -> None:
    stopping = chance.permutation(len(table))[: chance.integers(3, len(table) + 2)]
    rests = table[stopping].min(axis=1, keepdims=True) - chance.scale(0.1, 10)
    for _ in range(chance.integers(1, 7)):
        table[stopping, chance.span(table.shape[1], 5, table.shape[1] / 8)] = rests


def _clipped(chance: Chance, values: Floats) -> Floats:
    side = np.sign(values.mean() - np.median(values)) or 1  # that of its excursions
    return np.minimum(side * values, np.quantile(side * values, 1 - chance.scale(0.02, 0.3)))


def _on_off(chance: Chance, values: Floats) -> Floats:
    return 2.0 * (values > np.quantile(values, chance.uniform(0.1, 0.9)))


def _deadband(chance: Chance, values: Floats) -> Floats:
    band, stored = chance.scale(0.05, 0.8), values.tolist()
    for row in range(1, len(stored)):
        if abs(stored[row] - stored[row - 1]) < band:
            stored[row] = stored[row - 1]
    return np.array(stored)


def _compressed(chance: Chance, values: Floats) -> Floats:
    """A historian keeps a few points, and draws lines between them."""
    is_kept = chance.random(len(values)) < chance.scale(0.05, 0.5)
    if chance.happens(0.7):  # only where it has moved, so that a calm spell is one line
        is_kept = np.diff(_deadband(chance, values), append=np.inf) != 0
    kept = np.r_[0, np.flatnonzero(is_kept)]
    return np.interp(np.arange(len(values)), kept, values[kept])


def _polled(chance: Chance, values: Floats) -> Floats:
    every = chance.integers(2, 13)
    return values[np.arange(len(values)) // every * every]


def _spiky(chance: Chance, values: Floats) -> Floats:
    spikes = chance.random(len(values)) < chance.scale(0.008, 0.05)
    return values + spikes * chance.exponential(chance.scale(0.3, 3), len(values))


QUIRKS: list[Callable[[Chance, Floats], Floats]] = [
    *(_clipped, _clipped, _deadband, _deadband, _on_off, _on_off),
    *(_compressed, _compressed, _polled, _spiky),
]


def _during(chance: Chance, rows: int) -> Floats:
    """1 in one long spell."""
    spell = np.zeros(rows)
    spell[chance.span(rows, rows / 40, rows / 3)] = 1
    return spell


def _eased(values: Floats, rows: float) -> Floats:
    memory = np.exp(-1 / rows)
    return lfilter([1 - memory], [1, -memory], values)
