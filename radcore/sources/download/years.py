"""How a request spells its years."""

from datetime import date

from radcore.errors import InputError

YEARS = r"(?P<years>all|[0-9]{4}(?:-(?:[0-9]{4}|now))?)"


def requested_years(text: str, provider: str, earliest: int, today: date) -> range:
    """The years of `2023`, `2008-2015`, `2020-now` or `all`."""
    spelt = text.lower().replace("all", f"{earliest}-now").replace("now", str(today.year))
    first, last = int(spelt[:4]), int(spelt[-4:])
    if not earliest <= first <= last <= today.year:
        raise InputError(
            f"Cannot download {text} from {provider}: "
            f"give years from {earliest} to {today.year}, the earlier one first."
        )
    return range(first, last + 1)
