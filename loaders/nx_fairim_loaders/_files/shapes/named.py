"""Finds a survey's respondents, and the columns in which they name others."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass

import pyarrow as pa

from nx_fairim_loaders._files.cells import GAPS, USUAL_CODE, as_text
from nx_fairim_loaders._files.columns import TIE_WORDS, bare, choose_one, families
from nx_fairim_loaders._files.lists import NodeList
from nx_fairim_loaders._files.options import Options
from nx_fairim_loaders._files.shapes.evidence import MOST, SAMPLE, share_in, top
from nx_fairim_loaders._files.table import Table
from nx_fairim_loaders._files.values import is_number

SEVERAL_IN_A_CELL = re.compile(r"\s*[;,|]\s*|(?<=\d) +(?=\d)")
_RESPONDENT = re.compile(r"(ego|respondent|resp|student|pupil|participant|person|node)?(id|ids|name|no|nr)?")
_RANK = re.compile(
    r"\d+(st|nd|rd|th)?(?=\D*$)|[\W_][a-j]$|(?<![a-z])(first|second|third|fourth|fifth|one|two|three|four|five)(?![a-z])"
)
_KNOWN = 0.8  # of the numbers named are respondents; ages and scores are that only in part
_SPREAD = 0.4  # of those who could be named are; a scale has few values
_SLIPS = 0.1  # of the names repeat within a row, or are the respondent; a scale's values do so more often
_LARGEST_SCALE = 10  # more different values than this are hardly answers on a scale


@dataclass(frozen=True)
class Candidate:
    """Columns that may be one question's nominations."""

    pattern: str
    places: list[int]
    by_name: bool  # whether they are called so, rather than just filled so


def respondent_column(table: Table, options: Options, nodes: NodeList | None) -> int:
    """The one that was chosen; or the one that the friends' ids refer to; or the first."""
    names = table.names or []
    chosen = options.source or (options.key if nodes is None else None)
    if chosen is not None:
        return choose_one(chosen, names, table.file)
    numbered = {pattern: list(places.values()) for pattern, places in families(names).items()}
    in_family = {place for places in numbered.values() for place in places}
    friends = [place for pattern, places in numbered.items() if TIE_WORDS.search(pattern) for place in places]
    friends += [place for place, name in enumerate(names) if place not in in_family and TIE_WORDS.search(name)]
    answers = [cell for place in friends or sorted(in_family) for cell in top(table.columns[place])][:SAMPLE]
    named = [person for cell in answers for person in people_in(cell)]

    def rank(place: int) -> tuple[bool, bool, bool]:
        column = as_text(table.columns[place])
        usual = bool(names[place]) and bool(_RESPONDENT.fullmatch(bare(names[place])))
        counts = not bare(names[place]).removeprefix("unnamed0")  # row numbers
        return (
            max(share_in(answers, column), share_in(named, column)) > MOST and not column.null_count,
            usual,
            not counts,
        )

    places = [place for place in range(len(names)) if place not in in_family and place not in friends]
    return max(places or [0], key=rank)


def candidates(table: Table, key: int, nodes: NodeList | None) -> list[Candidate]:
    """Each question whose answers are people."""
    names = table.names or []
    people = as_text(table.columns[key])
    people = pa.chunked_array(people.chunks + (nodes.ids.chunks if nodes else []), pa.string())
    found: list[Candidate] = []
    for places in sorted(_questions(table, key), key=lambda places: len(places) == 1):
        titles = [names[place] for place in places]
        by_name = bool(TIE_WORDS.search(titles[0]))
        # Beside several columns, a class or an age that happens to equal some ids is no rival.
        if len(places) == 1 and not by_name and found and all(map(is_number, top(table.columns[places[0]]))):
            continue
        if _name_people(table, key, places, people, by_name):
            whole = (pattern for pattern, members in families(titles).items() if len(members) == len(places))
            found.append(Candidate(next(whole, ",".join(titles)), places, by_name))
    return found


def _questions(table: Table, key: int) -> list[list[int]]:
    """The columns, with those together whose names differ only in a rank. One without a name continues the last."""
    questions, stem = defaultdict(list), ""
    for place, name in enumerate(table.names or []):
        if name:
            stem = bare(_RANK.sub("", name.casefold())) or "#"
        if place != key and (name or (stem and table.columns[place].null_count < len(table))):
            questions[stem].append(place)
    return list(questions.values())


def people_in(cell: str) -> list[str]:
    """The parts of "jun; kai", or of a list as Python or JSON writes it."""
    if cell.startswith("[") and cell.endswith("]"):
        return [part.strip("'\" ") for part in SEVERAL_IN_A_CELL.split(cell[1:-1])]
    return SEVERAL_IN_A_CELL.split(cell)


def holds_lists(column: pa.ChunkedArray, people: pa.ChunkedArray) -> bool:
    """Whether cells join several people, as in "jun; kai"."""
    joined = [cell for cell in top(column) if SEVERAL_IN_A_CELL.search(cell)]
    parts = [part for cell in joined for part in people_in(cell) if part]
    return bool(joined) and share_in(joined, people) < MOST < share_in(parts, people)


def _name_people(table: Table, key: int, places: list[int], people: pa.ChunkedArray, by_name: bool) -> bool:
    if any(holds_lists(table.columns[place], people) for place in places):
        return by_name or not any(re.fullmatch(r"\d+,\d+", cell) for cell in top(table.columns[places[0]])[:1])
    rows = zip(*(as_text(table.columns[place][:SAMPLE]).to_pylist() for place in [key, *places]), strict=True)
    named, slips = [], 0
    for respondent, *answers in rows:
        cells = [cell for cell in answers if cell and cell.casefold() not in GAPS and not is_code(cell)]
        named += cells
        slips += sum(count - (cell != respondent) for cell, count in Counter(cells).items())
    if not named:
        return False
    known, numbers = share_in(named, people), all(map(is_number, named))
    if not numbers:
        unlike = len(places) > 1 and len(set(named)) > _SPREAD * len(named)  # names of people outside the survey
        return (known > MOST or (by_name and unlike)) and slips <= MOST * len(named)
    spread = len(set(named)) >= min(max(_SPREAD * min(len(named), len(people)), 2), SAMPLE * _SPREAD)
    if by_name and len(places) > 1:
        return len(set(named)) > _LARGEST_SCALE or (spread and slips <= 2 * _SLIPS * len(named))
    return known >= _KNOWN and spread and slips <= _SLIPS * len(named)


def is_code(cell: str) -> bool:
    return cell == "0" or bool(USUAL_CODE.fullmatch(cell))
