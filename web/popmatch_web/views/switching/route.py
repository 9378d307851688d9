"""Going to a chosen popular matching, and the list of moves made and still to come."""

from popmatch import Matching, Switch
from popmatch_web.session import Part, act
from popmatch_web.ui.blocks import card, hint, notice, outcome
from popmatch_web.ui.controls import button, field, number_box
from popmatch_web.ui.markup import Content, Html, tag
from popmatch_web.ui.names import few_names, short_name
from popmatch_web.views.shared.catalogue import Catalogue
from popmatch_web.views.switching.player import Player
from popmatch_web.views.switching.timeline import Timeline


class Route(Part):
    _target: Matching | int | None = None

    def changed(self) -> None:
        self._target = None

    def go_to(self, target: Matching | int) -> None:
        """Show the moves to a popular matching, or to the one with this number."""
        self._target = target
        self.session.show("switching")

    def go_to_number(self, form: dict[str, str]) -> None:
        self.go_to(self.session.part(Catalogue).read_number(form["number"]))

    def set_out(self, line: Timeline) -> Content:
        """Start for the target once it is known. Returns the state of the search for it."""
        target = self._target
        if isinstance(target, int):
            job = self.session.part(Catalogue).job(target)
            if job.result is None:
                return outcome(self.session, job, lambda _: None)
            target = job.result
        if target is not None:
            self._target = None
            self.session.part(Player).travel(target)
            if target == line.graph.matching:
                return notice("info", "That matching is the one on show.")
        return None

    def render(self, line: Timeline, waiting: Content) -> Html:
        total = self.session.part(Catalogue).total
        label = f"Number, 1 to {total:,}" if total else "Number"
        first = max(line.position - 2, 0)
        steps = (
            tag(
                "li",
                tag(
                    "span",
                    f"{n + 1}. ",
                    caption(move[0]),
                    f" and {len(move) - 1} more" if move[1:] else None,
                ),
                tag("span.badge.good", "made") if n < line.position else None,
                aria_current=n == line.position or None,
            )
            for n, move in enumerate(line.moves[first : first + 5], first)
        )
        return card(
            "route",
            "Go by number",
            hint(
                "The paper's Reduction splits the difference between two popular matchings into "
                "cycles and paths. Every matching on the way is popular too."
            ),
            tag(
                "form.row",
                field(label, number_box("1", None, name="number")),
                button("Go to this matching", None),
                data_submit=act(self.go_to_number),
            ),
            waiting,
            tag(
                "h3",
                f"Moves made: {line.position:,} of {len(line.moves):,}",
                data_test="position",
            )
            if line.moves
            else None,
            tag("ol.moves", steps),
        )


def caption(switch: Switch) -> Content:
    houses = [switch.edges[0].source, *(edge.target for edge in switch.edges)]
    names = [short_name(house) for house in houses]
    if len(names) > 6:
        names[3:-2] = ["…"]
    return [
        tag("span.badge", switch.kind),
        " ",
        " → ".join(names),
        tag("span.hint", f" ({few_names(switch.agents, 4)})"),
    ]
