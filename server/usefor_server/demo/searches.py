"""An invented search log for the bundled thesaurus, in Spanish, with one of each thing that usefor can learn."""

import random
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from typing import Any, NamedTuple


class _Habit(NamedTuple):
    query: str
    searchers: int
    topic: str = ""
    """Of the documents that it finds. With none, it finds nothing."""
    success: float = 0.6
    then: str = ""
    """What most of its searchers try next."""


_HABITS = (
    # Entry terms that serve better than their descriptors.
    _Habit("cáncer", 130, "oncologia", 0.7),
    _Habit("cáncer en estudiantes", 9, "oncologia"),
    _Habit("neoplasmas malignos", 22, "oncologia", 0.5),
    _Habit("dolor de cabeza", 90, "cefaleas", 0.65),
    _Habit("cefaleas", 24, "cefaleas", 0.5),
    # A tie, a descriptor that leads, and an entry term that is typed often to no avail.
    _Habit("alumnos", 50, "alumnos"),
    _Habit("estudiantes", 44, "alumnos"),
    _Habit("cambio climático", 85, "clima"),
    _Habit("calentamiento global", 30, "clima"),
    _Habit("contaminación", 40, "contaminacion"),
    _Habit("polución", 60, "contaminacion", 0.1),
    _Habit("eritrocitos", 25, "sangre"),
    # A missing entry term, a misspelling and a gap.
    _Habit("ataque cardíaco", 26, then="infarto de miocardio"),
    _Habit("bacunación", 18, then="vacunación"),
    _Habit("energía geotérmica", 24),
    _Habit("energías geotérmicas", 7),
    # An ambiguous word that mostly means the planet.
    _Habit("mercurio", 36, "planeta", 0.8),
    _Habit("mercurio", 6, "metal", 0.8),
    _Habit("Mercurio (planeta)", 20, "planeta", 0.8),
    _Habit("azogue", 12, "metal", 0.8),
)
_ROBOT = _Habit("hematíes", 150, "sangre", 1)
_DAYS = 84


def searches(seed: int = 1) -> list[dict[str, Any]]:
    """The events of the last twelve weeks, oldest first, each as a line of a JSON Lines log would hold it."""
    rng, now = random.Random(seed), datetime.now(UTC)
    visits = [(habit, f"visitor-{n}-{i}") for n, habit in enumerate(_HABITS) for i in range(habit.searchers)]
    visits += [(_ROBOT, "robot")] * _ROBOT.searchers
    events = [
        event
        for habit, session in visits
        for event in _visit(habit, session, now - timedelta(minutes=rng.uniform(5, _DAYS * 24 * 60)), rng)
    ]
    return sorted(events, key=lambda event: event["time"])


def _visit(habit: _Habit, session: str, time: datetime, rng: random.Random) -> Iterator[dict[str, Any]]:
    click = {"document": f"{habit.topic}-{rng.randint(1, 3)}", "position": rng.choice([1, 1, 1, 1, 2, 2, 3])}
    yield {
        "query": habit.query,
        "time": time.isoformat(timespec="seconds"),
        "session": session,
        "language": "es",
        "hits": rng.randint(8, 60) if habit.topic else 0,
        "clicks": [click] if habit.topic and rng.random() < habit.success else [],
    }
    if habit.then and rng.random() < 0.85:
        again = _Habit(habit.then, 1, habit.then.split()[0], 0.9)
        yield from _visit(again, session, time + timedelta(seconds=rng.randint(10, 60)), rng)
