"""Years of random commands, checked against an independent model. See `test_simulation.py`."""
