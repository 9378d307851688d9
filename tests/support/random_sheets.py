"""Random preferences in random layouts, with the columns and rows that real sheets have besides."""

import random

from tests.support.samples import as_csv

TOPICS = ["Optics", "Logic", "Maps", "Robotics", "Pottery", "Chess", "Drama", "Tennis", "Poetry"]
TOPICS += ["Botany", "Jazz", "Origami"]
HOUSE_NAMES = [
    lambda n: TOPICS[n % 12] + " again" * (n // 12),
    lambda n: f"P{n + 1}",
    lambda n: f"Project {n + 1}",
    lambda n: f"{TOPICS[n % 12]} with {TOPICS[(n // 12 + n + 1) % 12].lower()}",
    lambda n: f"{n + 1} - {TOPICS[n % 12]}",
    lambda n: f"Dr {'BCDFGHKLMNPR'[n % 12]}{'ao'[n // 12]}x",
    lambda n: f"2026-03-{n + 1:02}",
    lambda n: f"{('Mon', 'Tue', 'Wed', 'Thu')[n % 4]} {9 + n // 4}:00",
    lambda n: str(101 + n),
    lambda n: str(n + 1),
]
AGENT_NAMES = [
    lambda n, rng: f"s{n + 1}",
    lambda n, rng: f"Student {n + 1}",
    lambda n, rng: f"s{n}@example.org",
    lambda n, rng: str(20_400 + 7 * n + rng.randrange(7)),
    lambda n, rng: f"{'bcdfghklmn'[n % 10]}a{'prstvz'[n // 10]}o".title(),
]
EXTRAS = {
    "Timestamp": lambda n, rng: f"2026/03/{1 + n % 28:02} 10:{n:02}:00",
    "Comments": lambda n, rng: rng.choice(["", "", f"please, {rng.random()}", "thanks"]),
    "Class": lambda n, rng: rng.choice(["7a", "7b", "8a"]),
    "May we write to you?": lambda n, rng: rng.choice(["Yes", "No"]),
    "Draw": lambda n, rng: str(200 + (n * 37) % 61),
    "Average": lambda n, rng: str(rng.randint(50, 95)),
    "Campus": lambda n, rng: "North",
}
SCALES = [
    ["Love it", "Like it", "Rather not"],
    ["Preferred", "Possible if needed"],
    ["High", "Medium", "Low"],
    ["yes", "maybe"],
    ["Gold", "Silver"],
]
KINDS = ("choices", "matrix", "scores", "words", "transposed", "cell", "ticks", "pairs", "vertical")


def random_sheet(kind, seed):
    """The text of a sheet, and each agent's ties as sets."""
    rng = random.Random(f"{kind} {seed}")
    in_cells = kind in ("choices", "cell", "ticks", "pairs", "vertical")
    headed = not in_cells or kind in ("vertical", "ticks") or rng.random() < 0.65
    naming, calling = rng.choice(HOUSE_NAMES), rng.choice(AGENT_NAMES)
    houses = [naming(n) for n in range(rng.choice([3, 4, 5, 8, 12, 24]))]
    agents = [calling(n, rng) for n in range(rng.choice([5, 6, 9, 15, 40]))]
    longest = min(len(houses), rng.choice([2, 3, 4, 6] if in_cells else [3, 4, 24]))
    shortest = rng.choice([1, longest, longest])
    scale = rng.choice(SCALES)
    ranks = {}
    for agent in agents:
        chosen = rng.sample(houses, rng.randint(shortest, longest) if ranks else longest)
        ranks[agent] = {house: place for place, house in enumerate(chosen, 1)}
        if kind in ("words", "scores"):
            ranks[agent] = {house: rng.randint(1, len(scale)) for house in chosen}
        elif kind == "ticks":
            ranks[agent] = {house: 1 for house in houses if house in chosen}
    top, *body = _table(kind, ranks, houses, scale, rng)
    if kind not in ("transposed", "vertical"):
        for heading in rng.sample(sorted(EXTRAS), rng.choice([0, 0, 1, 2, 3])):
            at = 0 if heading == "Timestamp" else rng.choice([1, len(top)])
            at += at == 1 and top[0] == "Timestamp"
            cells = {agent: EXTRAS[heading](n, rng) for n, agent in enumerate(agents)}
            names = int(top[0] == "Timestamp")
            for row in body:
                row.insert(at, cells[row[names]])
            top.insert(at, heading)
    rows = [top, *body] if headed else body
    if rng.random() < 0.15:
        rows = [["Spring term"], [], *rows]
    if rng.random() < 0.1:
        rows.insert(-1, ["# sent in late"])
    lists = {
        agent: [{h for h in own if own[h] == rank} for rank in sorted(set(own.values()))]
        for agent, own in ranks.items()
    }
    return as_csv(rows, rng.choice(",,;\t")), lists


def _table(kind, ranks, houses, scale, rng):
    corner = rng.choice(["Name", "Student", "Student ID", "Wer"])
    longest = max(map(len, ranks.values()))
    padded = [[agent, *own, *[""] * (longest - len(own))] for agent, own in ranks.items()]
    if kind == "choices":
        pattern = rng.choice(["Choice {}", "pref_{}", "Wens {}", "What is your choice no. {}?"])
        # Over the numbers 1, 2, 3 an unknown word could as well name houses that they rank.
        pattern = pattern.replace("Wens", "Wunsch") if houses[0] == "1" else pattern
        return [[corner, *(pattern.format(n + 1) for n in range(longest))], *padded]
    if kind == "vertical":
        labels = ["", *(f"Choice {n + 1}" for n in range(longest))]
        return [list(row) for row in zip(labels, *padded, strict=True)]
    if kind in ("cell", "ticks"):
        sign = rng.choice([";", ", "] if kind == "ticks" else [";", ", ", " > "])
        asked = "Tick all that suit" if kind == "ticks" else rng.choice(["Ranking", "Preferences"])
        return [[corner, asked], *([agent, sign.join(own)] for agent, own in ranks.items())]
    if kind == "pairs":
        top = [corner, rng.choice(["Project", "Onderwerp"]), rng.choice(["Rank", "Volgorde"])]
        return [top, *([a, h, str(rank)] for a, own in ranks.items() for h, rank in own.items())]
    words = {"words": scale, "scores": ["10", "7", "4"]}.get(kind)
    ordinal = kind == "matrix" and rng.random() < 0.3
    blank = rng.choice(
        ["", "Conflict" if kind == "words" else "-", "0" if kind == "scores" else ""]
    )

    def cell(rank):
        return (
            blank
            if rank is None
            else words[rank - 1]
            if words
            else f"Choice {rank}"
            if ordinal
            else str(rank)
        )

    body = [[agent, *(cell(own.get(house)) for house in houses)] for agent, own in ranks.items()]
    if kind == "transposed":
        return [
            list(row)
            for row in zip([rng.choice(["Project", "Topic"]), *houses], *body, strict=True)
        ]
    pattern = rng.choice(["{}", "{}", "Your wishes [{}]"])
    return [[rng.choice([corner, ""]), *map(pattern.format, houses)], *body]
