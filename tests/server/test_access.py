import pytest

from commutepool.server.access import Access
from commutepool.system.errors import InputError


def test_a_ticket_works_once_and_is_no_token():
    access = Access()
    ticket = f"Bearer {access.new_ticket()}"
    assert not access.admits(ticket)
    assert [access.redeem(ticket), access.redeem(ticket)] == [True, False]
    assert access.admits(f"bearer {access.token}")


def test_an_empty_variable_gives_a_random_token():
    assert Access("").token != Access("").token
    assert not Access("").admits("Bearer ")


def test_a_token_that_no_header_can_carry_is_refused():
    with pytest.raises(InputError, match="COMMUTEPOOL_TOKEN"):
        Access("two words")
