"""The frozen results, and the doubts that go with them."""
