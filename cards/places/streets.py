"""Finds the streets that partly typed or misspelled text could mean."""

from collections import defaultdict
from collections.abc import Iterable

from rapidfuzz import process
from rapidfuzz.distance import OSA, JaroWinkler

from cards.places.names import StreetName, street_name, words_of

MAX_CANDIDATES = 40
MIN_SIMILARITY = 0.76


class StreetIndex:
    def __init__(self, streets: Iterable[tuple[str, str]]) -> None:
        """Each street is a pair: its name as the agency spells it, and its district."""
        self._districts = dict(streets)
        self._words: dict[str, str] = {}
        self._by_core: dict[str, list[tuple[str, StreetName]]] = defaultdict(list)
        self._parts: dict[str, StreetName] = {}
        for name in sorted(self._districts, key=len):
            words = words_of(name)
            self._words[name], self._parts[name] = " " + " ".join(words), street_name(words)
            self._by_core[self._parts[name].core].append((name, self._parts[name]))
        self._cores = list(self._by_core)

    def district_of(self, street: StreetName) -> str:
        """Returns the district that all the matching streets share, or else an empty string."""
        districts = {
            self._districts[name]
            for name, parts in self._by_core.get(street.core, ())
            if street.could_be(parts)
        }
        return districts.pop() if len(districts) == 1 else ""

    def suggest(self, text: str, limit: int = 6) -> list[str]:
        words = words_of(text)
        typed, start = street_name(words), " " + " ".join(words)
        if not typed.core:
            return []
        names = [name for name, spelling in self._words.items() if spelling.startswith(start)][
            :MAX_CANDIDATES
        ]
        names += [name for name, spelling in self._words.items() if start in spelling][:MAX_CANDIDATES]
        cores = [typed.core]
        # Numbered streets get no fuzzy matching: 3rd and 8th differ by one character but are far apart.
        if not typed.core.isdecimal():
            cores += [core for core in self._cores if core.startswith(typed.core)][:MAX_CANDIDATES]
            near = process.extract(
                typed.core,
                self._cores,
                scorer=JaroWinkler.similarity,
                score_cutoff=MIN_SIMILARITY,
                limit=MAX_CANDIDATES,
            )
            # Jaro-Winkler similarity misses two swapped letters in a short name, so edit distance is used
            # too.
            near += process.extract(
                typed.core, self._cores, scorer=OSA.distance, score_cutoff=1, limit=MAX_CANDIDATES
            )
            cores += [core for core, _, _ in near]
        names += [name for core in cores for name, _ in self._by_core.get(core, ())]
        scores = {name: self._score(typed, start, name) for name in names}
        best = max(scores.values(), default=0)
        worth_showing = [name for name, score in scores.items() if score >= max(55, best - 30)]
        return sorted(worth_showing, key=lambda name: (-scores[name], len(name), name))[:limit]

    def _score(self, typed: StreetName, start: str, name: str) -> float:
        street, spelling = self._parts[name], self._words[name]
        if spelling == start:
            return 120
        if street.core == typed.core:
            score = 100.0
        elif street.core.startswith(typed.core) or spelling.startswith(start):
            score = 88
        else:
            similarity = JaroWinkler.similarity(typed.core, street.core) + OSA.normalized_similarity(
                typed.core, street.core
            )
            score = max(46 * similarity, 80 if start in spelling else 0)
        if spelling.startswith(start):
            return score + 6
        if typed.type and street.type:
            score += 6 if typed.type == street.type else -8
        elif street.type.startswith(start.rpartition(" ")[2]):
            score += 2  # The type is half typed.
        return score + (3 if typed.direction == street.direction else -4)
