"""Plan shared autonomous commutes."""
