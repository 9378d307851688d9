"""A count, as one row: several of them stack into a table."""

from popmatch.base.display import Summary, summarise
from popmatch.counting import Count
from popmatch.wording import magnitude, whole


@summarise.register
def _(count: Count) -> Summary:
    low, high = count.interval or (None, None)
    notes = [] if count.exact else [count.guarantee]
    if count.exact or count.log10 is None:
        title = f"{whole(count.count)} popular matching{'' if count.count == '1' else 's'}, exactly"
    elif count.lower_bound:
        title = f"At least {magnitude(count.log10)} popular matchings: a lower bound"
    else:
        title = f"About {magnitude(count.log10)} popular matchings"
        if low is not None and high is not None:
            title += f" (95% interval: {magnitude(low)} to {magnitude(high)})"
    row = {"count": count.count, "log10": count.log10, "log10_low": low, "log10_high": high}
    names = ("exact", "lower_bound", "method", "samples", "seed", "seconds", "complete")
    fields = row | {name: getattr(count, name) for name in names}
    work = {name: fields[name] for name in ("method", "samples", "seed", "seconds")}
    return Summary(
        title,
        list(fields),
        [list(fields.values())],
        [*notes, *count.warnings],
        glance=(list(work), [] if count.exact else [list(work.values())]),
    )
