"""Signing in through the institution, by OpenID Connect."""
