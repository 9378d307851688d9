"""The error of the paper's own constructions, which know of no rule but fixed places."""

from typing import Final

from popmatch.model.instance import Instance
from popmatch.model.rules import Rule, RuleError

_NOUNS: Final[dict[Rule, str]] = {
    "groups": "groups of houses that share a limit",
    "minimums": "minimums",
    "place": "the rule on how many to place",
    "weights": "weights",
}


def refuse_rules(instance: Instance, what: str, *, groups: bool = True) -> None:
    """Raise `RuleError` if `what` cannot keep the instance's rules, or its `groups` either."""
    refused: list[Rule] = ["groups"] if groups and instance.groups else []
    for kind in (*refused, *instance.rules_beyond_reduction):
        flag = "--place any" if kind == "place" else f"--ignore {kind}"
        raise RuleError(
            f"{what} cannot keep {_NOUNS[kind]}. Instead, solve, check, compare, list, count and "
            f"both lotteries keep every rule; or set this one aside with {flag}",
            kind,
        )
