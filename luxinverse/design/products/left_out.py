"""The files that a search left out, in one line and as a list."""

from ...photometry.names import short_name

_MOST_REASONS = 3  # in the line


def by_reason(files: list[tuple[str, str]]) -> dict[str, list[str]]:
    """The files' short names, with the commonest reason first."""
    groups: dict[str, list[str]] = {}
    for file, reason in files:
        groups.setdefault(reason.rstrip("."), []).append(short_name(file))
    return dict(sorted(groups.items(), key=lambda group: -len(group[1])))


def summary(files: list[tuple[str, str]]) -> str | None:
    if not files:
        return None
    groups = list(by_reason(files).items())
    why = [f"{reason} ({len(names):,})" for reason, names in groups]
    why[_MOST_REASONS:] = ["and for other reasons"] * (len(why) > _MOST_REASONS)
    return f"The search left out {len(files):,} file{'s' * (len(files) != 1)}: {'; '.join(why)}."
