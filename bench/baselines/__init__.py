"""Other ways to run the circulation part of the history.

Each runs from bench/ as `python -m baselines.NAME`, so as not to pay for importing Stackroom.
"""
