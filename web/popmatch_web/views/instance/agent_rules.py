"""The rules that name an agent: fixed places, weights and vetoes. Each is a list with a form."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from popmatch import GLOSSARY, Instance
from popmatch_web.session import Part, Session, act
from popmatch_web.ui.blocks import hint, section
from popmatch_web.ui.controls import button, field, icon_button, read_number
from popmatch_web.ui.markup import Content, Html, tag
from popmatch_web.ui.pager import Pager
from popmatch_web.views.instance import edits
from popmatch_web.views.instance.fields import Fields, suggestions
from popmatch_web.views.shared.importer import Importer


class _Entry(NamedTuple):
    agent: str
    says: str
    """What follows the agent's name."""
    remove: str
    """The label of the button that takes the rule back."""
    arguments: tuple[str, ...]
    """Those of that button's action."""


class AgentRules(Part):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._fields = session.part(Fields)
        nouns = {"fixed": "fixed places", "weights": "weights", "vetoes": "vetoes"}
        self._pagers = {
            kind: Pager(session, f"edited-{kind}", noun, 8) for kind, noun in nouns.items()
        }
        self._sent = dict.fromkeys(nouns, 0)
        """The page keeps what was typed into a form, so each new entry gets a fresh one."""

    def fix(self, form: dict[str, str]) -> None:
        def change(old: Instance, agent: str) -> Instance:
            return edits.fix(old, agent, edits.typed_name(old, "house", form["house"]))

        self._submit("fixed", form["agent"], change)

    def weigh(self, form: dict[str, str]) -> None:
        def change(old: Instance, agent: str) -> Instance:
            return edits.set_weight(old, agent, read_number(form["weight"], "The weight"))

        self._submit("weights", form["agent"], change)

    def veto(self, form: dict[str, str]) -> None:
        def change(old: Instance, agent: str) -> Instance:
            house = edits.typed_name(old, "house", form["house"])
            return edits.set_veto(old, agent, house, vetoed=True)

        self._submit("vetoes", form["agent"], change)

    def _submit(self, kind: str, typed: str, change: Callable[[Instance, str], Instance]) -> None:
        def for_agent(old: Instance) -> Instance:
            return change(old, edits.typed_name(old, "agent", typed))

        if self._fields.attempt(kind, "", for_agent):
            self._sent[kind] += 1
            self._fields.focus = f"{kind}-agent"

    def release(self, agent: str) -> None:
        self.session.edit(edits.fix(self.session.given, self._fields.now("agent", agent), None))
        self._fields.focus = "fixed-agent"

    def unweigh(self, agent: str) -> None:
        self.session.edit(edits.set_weight(self.session.given, self._fields.now("agent", agent), 1))
        self._fields.focus = "weights-agent"

    def lift(self, agent: str, house: str) -> None:
        agent, house = self._fields.now("agent", agent), self._fields.now("house", house)
        self.session.edit(edits.set_veto(self.session.given, agent, house, vetoed=False))
        self._fields.focus = "vetoes-agent"

    def render(self) -> Content:
        instance = self.session.given
        return [
            self._fixed(),
            self._weights(),
            self._vetoes() if instance.vetoes or instance.place == "all" else None,
            suggestions("agent-names", instance.agents),
            suggestions("house-names", instance.houses),
        ]

    def _fixed(self) -> Html:
        entries = [
            _Entry(agent, f"gets {house}", f"Release {agent}", (agent,))
            for agent, house in self.session.given.named_rules().get("fixed", {}).items()
        ]
        return section(
            "fixed",
            "Fixed places",
            hint("Places settled beforehand take their seats first, whatever the rankings say."),
            self._list("fixed", entries, self.release),
            self._form("fixed", "house", "Fix", self.fix),
            tools=self._fields.from_file(self.session.part(Importer).upload_fixed, "fixed-file"),
        )

    def _weights(self) -> Html:
        entries = [
            _Entry(agent, f"has the weight {weight:,}", f"Remove the weight of {agent}", (agent,))
            for agent, weight in self.session.given.named_rules().get("weights", {}).items()
        ]
        return section(
            "weights",
            "Priority by weight",
            hint(GLOSSARY["weight"].meaning, " A weight is 1 unless you set it."),
            self._list("weights", entries, self.unweigh),
            self._form("weights", "weight", "Set", self.weigh),
        )

    def _vetoes(self) -> Html:
        entries = [
            _Entry(
                agent, f"never gets {house}", f"Lift the veto of {agent} on {house}", (agent, house)
            )
            for agent, houses in self.session.given.named_rules().get("vetoes", {}).items()
            for house in houses
        ]
        return section(
            "vetoes",
            "Vetoes",
            hint(
                "An agent who is placed off their list never gets a house that they veto. "
                "The conflicts in a file count as vetoes."
            ),
            self._list("vetoes", entries, self.lift),
            self._form("vetoes", "house", "Veto", self.veto),
        )

    def _list(self, kind: str, entries: Sequence[_Entry], remove: Callable[..., None]) -> Content:
        shown, pager = self._pagers[kind].window([f"{e.agent} {e.says}" for e in entries])
        rows = [
            tag(
                "li",
                tag("span", tag("b", entry.agent), f" {entry.says}"),
                icon_button(entry.remove, act(remove, *entry.arguments), "close"),
            )
            for entry in (entries[position] for position in shown)
        ]
        return [pager, tag("ul.entries", rows, id=f"{kind}-entries") if rows else None]

    def _form(self, kind: str, second: str, label: str, submit: Callable[..., None]) -> Content:
        """A form that asks for an agent and for a `second` thing: a house or a weight."""

        def box(name: str) -> Html:
            is_number = name == "weight"
            control = tag(
                "input",
                name=name,
                list=None if is_number else f"{name}-names",
                inputmode="numeric" if is_number else None,
                autocomplete="off",
                **self._fields.state(f"{kind}-{name}", ""),
            )
            return field(name.capitalize(), control)

        form = tag(
            "form.entry",
            box("agent"),
            box(second),
            button(label, None),
            id=f"{kind}-form-{self._sent[kind]}",
            data_submit=act(submit),
        )
        return [form, self._fields.complaint(kind)]
