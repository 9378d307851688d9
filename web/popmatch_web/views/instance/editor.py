"""The visual editor of the rankings: each agent's houses as chips to drag."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice
from typing import Final

from popmatch import Instance, Matching
from popmatch.wording import OFF_LIST, ordinal
from popmatch_web.session import Part, Session, act
from popmatch_web.ui.blocks import card, hint, notice, row
from popmatch_web.ui.controls import (
    button,
    icon_button,
)
from popmatch_web.ui.markup import Content, Html, tag
from popmatch_web.ui.pager import Pager
from popmatch_web.views.instance import edits
from popmatch_web.views.instance.fields import Fields
from popmatch_web.views.instance.rules import RulesEditor

_CHIPS: Final = 6
_MORE_CHIPS: Final = 200
_OFFERED_HOUSES: Final = 12
_KEYS: Final[dict[str, tuple[str, Callable[[Instance, str, str], Instance]]]] = {
    "ArrowLeft": ("← Better", partial(edits.nudge, step=-1)),
    "ArrowRight": ("Worse →", partial(edits.nudge, step=1)),
    "=": ("Tie with previous", edits.tie_up),
    "Delete": ("Take off the list", edits.unrank),
}


class Editor(Part):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._fields = session.part(Fields)
        self.agents = Pager(session, "edited-agents", "agents", 10)
        self.replaced()

    def replaced(self) -> None:
        self._open: tuple[str, str | None] | None = None
        """The agent whose tools are shown, and the house that they move, or None to add one."""
        self._limits: dict[str, int] = {}
        """How many chips are shown of the lists that have been unfolded."""
        self.query = ""

    def toggle(self, agent: str, house: str | None) -> None:
        agent, house = self._fields.now("agent", agent), house and self._fields.now("house", house)
        self._open = None if self._open == (agent, house) else (agent, house)
        self.query = ""

    def show_more(self, agent: str) -> None:
        self._limits[agent] = self._limits.get(agent, _CHIPS) + _MORE_CHIPS

    def _unfold_to(self, agent: str, house: str) -> None:
        """Keep a house that has just been moved in view."""
        listed = edits.ranked_houses(self.session.given, agent)
        if house in listed[:_MORE_CHIPS]:
            self._limits[agent] = max(self._limits.get(agent, _CHIPS), listed.index(house) + 1)

    def press(self, agent: str, house: str, key: str) -> None:
        agent, house = self._fields.now("agent", agent), self._fields.now("house", house)
        self.session.edit(_KEYS[key][1](self.session.given, agent, house))
        self._unfold_to(agent, house)
        if key == "Delete":
            self._open = None
            self._fields.focus = f"add-{self.session.given.agents.index(agent)}"

    def drop(self, agent: str, house: str, anchor: str, where: edits.Where) -> None:
        agent = self._fields.now("agent", agent)
        self.session.edit(edits.place(self.session.given, agent, house, anchor, where))
        self._unfold_to(agent, house)

    def append_typed(self, agent: str, form: dict[str, str]) -> None:
        """Enter in the search box takes the one house that fits, or else the name as typed."""
        if name := form["house"].strip():
            fits = self._offers(self._fields.now("agent", agent), name)
            self.append(
                agent,
                fits[0] if len(fits) == 1 and name not in self.session.given.houses else name,
            )
            self._fields.focus = None

    def _offers(self, agent: str, query: str) -> list[str]:
        instance = self.session.given
        ranked = set(edits.ranked_houses(instance, agent))
        found = (h for h in instance.houses if h not in ranked and query.casefold() in h.casefold())
        return list(islice(found, _OFFERED_HOUSES))

    def append(self, agent: str, house: str) -> None:
        agent = self._fields.now("agent", agent)

        def change(old: Instance) -> Instance:
            known = old if house in old.houses else edits.add_house(old, house)
            return edits.rank_last(known, agent, house)

        if self._attempt(agent, change):
            self._unfold_to(agent, house)
            self.query, self._fields.focus = "", f"add-{self.session.given.agents.index(agent)}"
        else:
            self.session.part(RulesEditor).wanted = True

    def _attempt(self, agent: str, change: Callable[[Instance], Instance]) -> bool:
        """Make an edit, or else say in the agent's row why not."""
        position = edits.position_of(self.session.given, "agent", agent)
        return self._fields.attempt(f"list-{position}", "", change)

    def add(self) -> None:
        position = len(self.session.given.agents)
        self.session.edit(edits.add_agent(self.session.given))
        self._open = (self.session.given.agents[-1], None)
        self.agents.reveal(position)
        self._fields.focus = f"agent-{position}"

    def fix(self, agent: str, house: str | None) -> None:
        agent = self._fields.now("agent", agent)
        self._attempt(agent, lambda instance: edits.fix(instance, agent, house))

    def rankings(self, matching: Matching | None) -> Html:
        session = self.session
        shown, pager = self.agents.window(session.given.agents)
        if self._open:
            self._open = (self._fields.now("agent", self._open[0]), self._open[1])
        rows = [self._agent(a, matching or {}) for a in shown]
        longest = max((len(session.given.agents[a]) for a in shown), default=0)
        style = f"--name:{min(max(longest, 5), 18) + 3}ch"
        about = "Agents (people) rank houses (what they ask for), best first. ✓ is what they get."
        if session.compact:
            return card("rankings", "Rankings", hint(about), pager, tag("div", rows, style=style))
        locked = session.document.fault is not None
        how = " Drag a house to reorder, drop it on another to tie, or select it for more."
        return card(
            "rankings",
            "Rankings",
            notice("warning", "Paused until the error in the text below is fixed.")
            if locked
            else hint(about, how),
            pager,
            tag("div", rows, inert=locked, id="agents", style=style),
            tools=button("Add agent", act(self.add), "plus", "small", disabled=locked),
        )

    def _agent(self, a: int, matching: Matching) -> Html:
        instance = self.session.given
        agent, ties = instance.agents[a], instance.preferences[a]
        room = self._limits.get(agent, _CHIPS)
        hidden = sum(map(len, ties)) - room
        items = []
        for rank, tie in enumerate(ties, 1):
            if room <= 0:
                break
            chips = [self._chip(a, h, rank, matching.get(agent)) for h in tie[:room]]
            items.append(tag("li.tie" if len(tie) > 1 else "li", chips, data_rank=rank))
            room -= len(tie)
        if hidden > 0:
            more = button(f"{hidden:,} more", act(self.show_more, agent), kind="quiet.small")
            items.append(tag("li", more))
        items += [tag("li", badge) for badge in _badges(instance, a, matching.get(agent))]
        if self.session.compact:
            return tag("div.agent", tag("b", agent), tag("ol.ranking", items))
        add = icon_button(
            f"Add a house to the list of {agent}",
            act(self.toggle, agent, None),
            "plus",
            id=f"add-{a}",
            aria_expanded=self._open == (agent, None),
            data_focus=self._fields.claims_focus(f"add-{a}"),
        )
        return tag(
            "div.agent",
            self._fields.name("agent", a, agent),
            tag("ol.ranking", items, tag("li", add), aria_label=f"Ranking of {agent}"),
            self._fields.remover("agent", agent),
            self._fields.complaint(f"agent-{a}", f"list-{a}"),
            self._tools(a, self._open[1]) if self._open and self._open[0] == agent else None,
        )

    def _chip(self, a: int, h: int, rank: int, given: str | None) -> Html:
        agent, house = self.session.given.agents[a], self.session.given.houses[h]
        style = "chip.given" if house == given else "chip"
        if self.session.compact:
            return tag(f"span.{style}", house, title=house)
        return tag(
            f"button.{style}",
            house,
            id=f"chip-{a}-{h}",
            title=house,
            aria_label=f"{house}, {ordinal(rank)} choice of {agent}",
            aria_expanded=self._open == (agent, house),
            aria_keyshortcuts=" ".join(_KEYS),
            data_click=act(self.toggle, agent, house),
            data_keys=act(self.press, agent, house),
            data_drag=act(self.drop, agent, house),
        )

    def _tools(self, a: int, house: str | None) -> Content:
        instance = self.session.given
        agent = instance.agents[a]
        if house is not None and house in edits.ranked_houses(instance, agent):
            moves = [
                button(label, act(self.press, agent, house, key), kind="small")
                for key, (label, _) in _KEYS.items()
            ]
            if self.session.part(RulesEditor).shown:
                is_fixed = (a, instance.houses.index(house)) in instance.fixed
                label, place = ("Release", None) if is_fixed else ("Fix here", house)
                moves.append(button(label, act(self.fix, agent, place), kind="small"))
            keys = None if self.session.narrow else hint("Keys: ← → = Delete")
            return tag("div.tools", row(moves, keys), id="tools")
        if house is not None:
            return None
        name = self.query.strip()
        offers = [
            button(h, act(self.append, agent, h), "plus", "small")
            for h in self._offers(agent, name)
        ]
        if name and name not in instance.houses:
            offers.append(
                button(f"New house “{name}”", act(self.append, agent, name), "plus", "small")
            )
        label = "Find or name a house"
        search = tag(
            "input",
            type="search",
            name="house",
            autocomplete="off",
            value=self.query,
            placeholder=label,
            aria_label=label,
            data_input=act(self.set, "query"),
        )
        return tag(
            "form.tools",
            row(search, offers),
            id="adding",
            data_submit=act(self.append_typed, agent),
        )


def _badges(instance: Instance, a: int, gets: str | None) -> Iterator[Html]:
    """What the rules add to an agent's list."""
    if (fixed := dict(instance.fixed).get(a)) is not None:
        yield tag("span.badge.accent", f"fixed: {instance.houses[fixed]}")
    elif instance.off_list({instance.agents[a]: gets}):
        yield tag("span.badge.warning", f"{OFF_LIST}: {gets}")
    if weight := dict(instance.weights).get(a):
        yield tag("span.badge.accent", f"weight {weight:,}")
