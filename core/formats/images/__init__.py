"""Photos, and the masks and maps that go with them."""
