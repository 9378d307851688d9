"""The one layout of every graph, for the app and for standalone SVG files.

>>> ">&lt;b&gt; (choice 1)</text>" in to_svg(Instance({"<b>": ["h1"]}))
True
"""

from collections.abc import Mapping
from typing import Final

from popmatch.allocation import solve
from popmatch.base.errors import InputError, MethodError
from popmatch.base.progress import finish
from popmatch.model.instance import Instance
from popmatch.pictures.bipartite import BipartitePicture
from popmatch.pictures.bipartite_svg import draw_first_choices, draw_matching, draw_perfect
from popmatch.pictures.space import MatchingSpace
from popmatch.pictures.switching import SwitchingPicture
from popmatch.switching import SwitchingGraph
from popmatch.switching.choices import refuse_limits
from popmatch.wording import shown

__all__ = ["GRAPHS", "BipartitePicture", "MatchingSpace", "SwitchingPicture", "to_svg"]

GRAPHS: Final = ("matching", "first-choice", "perfect", "switching")


def to_svg(
    instance: Instance,
    graph: str = "matching",
    *,
    matching: Mapping[str, str | None] | None = None,
    everyone: bool | None = None,
) -> str:
    """One of the `GRAPHS`, as the text of an SVG file."""
    if graph not in GRAPHS:
        raise InputError(f"the graph must be one of {', '.join(GRAPHS)}, not {shown(graph)}")
    if graph == "first-choice":
        return draw_first_choices(instance)
    if graph == "perfect":
        return draw_perfect(instance)
    if graph == "switching":
        refuse_limits(instance)
    if matching is None:
        matching = solve(instance, fallback=False).matching
    if matching is None:
        raise MethodError("no matching is popular, so there is none to draw")
    if graph == "matching":
        return draw_matching(instance, matching)
    steps = SwitchingPicture.steps(SwitchingGraph(instance, matching), everyone=everyone)
    return finish(steps).to_svg()
