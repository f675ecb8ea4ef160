"""Numbers and times as a reader expects them."""

DAY_S = 86_400
_SMALL_NUMBERS = ("no", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten")


def clock(time_s: int, *, seconds: bool = False) -> str:
    """A time of day such as 7:35 or 07:35:10, marked where it falls on another day."""
    days, within_s = divmod(time_s, DAY_S)
    hour, minute = divmod(within_s // 60, 60)
    text = f"{hour:02}:{minute:02}:{within_s % 60:02}" if seconds else f"{hour}:{minute:02}"
    return f"{text} ({days:+} day)" if days else text


def counted(number: int, noun: str, *, words: bool = False) -> str:
    """ "1 vehicle" or "1,200 vehicles". With `words`, numbers up to ten are spelled out."""
    text = _SMALL_NUMBERS[number] if words and 0 <= number < len(_SMALL_NUMBERS) else f"{number:,}"
    return f"{text} {noun}" if number == 1 else f"{text} {noun}s"


def figure(value: float) -> str:
    """A measured value: whole from 100 up, and with one decimal below."""
    return f"{value:,.0f}" if abs(value) >= 100 else f"{value:.1f}".removesuffix(".0")


def kilometers(distance_m: float) -> str:
    """A distance with its unit."""
    return f"{figure(distance_m / 1000)} km"


def percent(share: float) -> str:
    """A share as a whole percentage, or with a decimal where that would read as none or all."""
    return f"{share:.1%}" if 0 < share < 0.01 or 0.99 < share < 1 else f"{share:.0%}"


def change(value: float, reference: float, less: str = "less") -> str:
    """How `value` compares with `reference`, up to the thing compared with: "31% less than"."""
    if not reference:
        return "more than" if value else "the same as"
    difference = abs(value / reference - 1)
    if difference < 0.0005:
        return "the same as"
    return f"{percent(difference)} {less if value < reference else 'more'} than"


def yes_no(flag: bool) -> str:
    """A flag in a table."""
    return "yes" if flag else "no"
