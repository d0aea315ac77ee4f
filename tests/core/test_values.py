import pytest

from glowbench.core.errors import InputError, located, unknown
from glowbench.core.values import parse_integer, parse_number


@pytest.mark.parametrize("text", ["96", " 96 ", "096", "+96", "0x60", "0X60", "0b1100000"])
def test_integers_in_any_base(text):
    assert parse_integer(text) == 96


@pytest.mark.parametrize("text", ["", "1.5", "60h", "0x", "9" * 5000, "0x" + "f" * 5000])
def test_what_is_not_an_integer(text):
    with pytest.raises(InputError, match="not a whole number"):
        parse_integer(text)


@pytest.mark.parametrize(
    ("text", "value"),
    [("3254", 3254), ("3.8k", 3800), ("4.7n", 4.7e-9), ("1M", 1e6), ("1m", 1e-3), ("-2e3", -2000)],
)
def test_numbers_with_prefixes(text, value):
    assert parse_number(text) == value


@pytest.mark.parametrize("micro", ["u", "\N{MICRO SIGN}", "\N{GREEK SMALL LETTER MU}"])
def test_micro_in_each_spelling(micro):
    assert parse_number(f"0.1 {micro}") == 1e-7


@pytest.mark.parametrize("text", ["", "k", "3,254", "nan", "inf", "1e999"])
def test_what_is_not_a_number(text):
    with pytest.raises(InputError, match="not a number"):
        parse_number(text)


def test_places_nest_from_the_outside_in():
    with (
        pytest.raises(InputError, match=r"^file: line 3: bad$"),
        located("file"),
        located("line 3"),
    ):
        raise InputError("bad")


def test_an_unknown_name_gets_a_short_list_whole_and_a_guess_from_a_long_one():
    assert str(unknown("tube", "x", ["a", "b"])) == "unknown tube 'x'; choose from a, b"
    many = [*"abcdefghijk", "CONTRAST"]
    assert str(unknown("field", "contrst", many)).endswith("did you mean CONTRAST?")
