"""MARC 21 in its three forms: binary, MARCXML and MarcEdit text."""
