"""One matching on show: its table, its picture, its rank profile and its files."""

from collections import Counter
from collections.abc import Callable, Sequence
from typing import Final, TypeAlias

import popmatch
from popmatch import Compared, Comparison, Instance, Lottery, Matching, Obstacle, Odds, Solution
from popmatch.wording import OFF_LIST, plural
from popmatch_web.drawing.bipartite import MOST_ON_THE_RIGHT, Node, bipartite, house_order
from popmatch_web.session import Part, Session, act
from popmatch_web.ui.blocks import card, columns, legend, outcome, row, table
from popmatch_web.ui.controls import button
from popmatch_web.ui.markup import Content, Html
from popmatch_web.ui.pager import Pager
from popmatch_web.views.shared.allocation import description, matching_table, rank_bars
from popmatch_web.views.switching.route import Route

_FAINT_LINES: Final = 50

Record: TypeAlias = Matching | Solution | Lottery | Odds | Compared | Comparison


def file_buttons(download: Callable[[str], None], *kinds: str, prefix: str = "") -> list[Html]:
    return [
        button(prefix + kind.upper(), act(download, kind), "download", "small") for kind in kinds
    ]


def _seats(seats: int, instance: Instance) -> str:
    if not seats:
        return "closed"
    return plural(seats, "seat") if instance.has_capacities else ""


class Exhibit(Part):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._agents = Pager(session, "matched-agents", "agents", 12)
        self._limits = Pager(session, "matched-limits", "groups and houses", 8)
        self._shown: tuple[Matching, Record, str] | None = None

    def changed(self) -> None:
        self._shown = None

    def save(self, name: str, kind: str, record: Record) -> None:
        session = self.session
        if kind == "xlsx":
            document = session.document
            content: bytes | str = popmatch.to_workbook(
                session.instance,
                record,
                reading=document.origin[1] if document.origin else None,
                titles=document.titles,
            )
        else:
            content = popmatch.dumps_result(record, kind, instance=session.instance)
        session.download(f"-{name}.{kind}", content)

    def download(self, kind: str) -> None:
        if self._shown is None:
            return
        matching, record, name = self._shown
        if kind == "svg":
            text = popmatch.to_svg(self.session.instance, "matching", matching=matching)
            self.session.download(f"-{name}.svg", text)
        elif kind == "xlsx" or isinstance(record, Compared):
            self.save(name, kind, record)
        else:
            self.save("matching" if isinstance(record, Lottery) else name, kind, matching)

    def travel(self) -> None:
        if self._shown is not None:
            self.session.part(Route).go_to(self._shown[0])

    def render(
        self,
        matching: Matching,
        title: str,
        record: Record,
        name: str = "matching",
        *,
        popular: bool = True,
        obstacle: Obstacle | None = None,
    ) -> Content:
        """`record` is the result that the workbook describes, and `name` is for its file.

        With an `obstacle`, its agents come first, and they and its houses are marked.
        """
        session, instance = self.session, self.session.instance
        self._shown = matching, record, name
        blocked = set(obstacle.agents if obstacle else ())
        order = sorted(range(len(instance.agents)), key=lambda a: instance.agents[a] not in blocked)
        window, pager = self._agents.window([instance.agents[a] for a in order])
        shown = [order[i] for i in window]
        reachable = popular and not (
            instance.groups or instance.rules_beyond_reduction or session.compact
        )
        rows = card(
            "matching",
            title,
            pager,
            matching_table(
                instance, matching, shown, blocked, ("blocked", "competes for too few seats")
            ),
            row(button("Go to this matching by switching", act(self.travel), "play", "small"))
            if reachable
            else None,
            tools=[
                button(
                    "Workbook to hand out",
                    act(self.download, "xlsx"),
                    "download",
                    "small" if obstacle else "small.primary",
                    title="By agent, by house, the unplaced, and how it was decided",
                ),
                file_buttons(self.download, "csv", "json"),
            ],
        )
        loads = Counter(matching.values())
        profile = outcome(session, description(session, matching, "profile"), rank_bars)
        picture = card(
            "picture",
            "Who gets what",
            self._picture(matching, shown, obstacle),
            tools=button("SVG", act(self.download, "svg"), "download", "small"),
        )
        ranks = card("ranks", "Rank profile", profile)
        return columns([rows, ranks], [picture, self._loads(loads)], "even")

    def _loads(self, loads: Counter[str | None]) -> Content:
        """How many agents each group has, and each house that has a minimum."""
        instance = self.session.instance
        names = instance.houses
        limits = [
            (name, sum(loads[names[house]] for house in houses), f"at most {most:,}")
            for name, most, houses in instance.groups
        ]
        limits.sort(key=lambda limit: -limit[1])
        limits += [(names[h], loads[names[h]], f"at least {n:,}") for h, n in instance.minimums]
        if not limits:
            return None
        shown, pager = self._limits.window([name for name, _, _ in limits])
        rows = ([name, f"{load:,}", rule] for name, load, rule in map(limits.__getitem__, shown))
        return card("loads", "Limits kept", pager, table("Loads", ("For", "Agents", "Rule"), rows))

    def _picture(
        self, matching: Matching, shown: Sequence[int], obstacle: Obstacle | None
    ) -> Content:
        instance = self.session.instance
        blocked, crowded = (
            (set(obstacle.agents), set(obstacle.houses)) if obstacle else (set(), set())
        )
        houses = {
            name: Node(name, "blocked", "too few seats")
            if name in crowded
            else Node(name, note=_seats(seats, instance))
            for name, seats in zip(instance.houses, instance.capacities, strict=True)
        }
        agents = {}
        for a in shown:
            name = instance.agents[a]
            note = OFF_LIST if instance.off_list({name: matching[name]}) else ""
            agents[a] = Node(name, "blocked" if name in blocked else "", note)
        links = [
            (node, houses[h], "chosen") for node in agents.values() if (h := matching[node.name])
        ]
        keys = {"link.chosen": "gets"}
        entries = sum(len(group) for a in shown for group in instance.preferences[a])
        legible = len(houses) <= MOST_ON_THE_RIGHT and entries <= _FAINT_LINES
        if legible or obstacle:
            keys["link.faint"] = "also ranks"
            links += [
                (node, houses[instance.houses[h]], "faint")
                for a, node in agents.items()
                for group in instance.preferences[a]
                for h in group
                if legible or instance.houses[h] in crowded
            ]
        picture = bipartite(
            "The matching, as in the table",
            list(agents.values()),
            [houses[instance.houses[h]] for h in house_order(instance, shown)],
            links,
            narrow=self.session.narrow,
        )
        return [picture, legend(keys)]
