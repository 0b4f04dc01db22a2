"""The settings of the institution's provider, and the identities that it vouches for."""

from dataclasses import dataclass

from stackroom.services.settings import Section

CLIENT_SECRET = "openid.client-secret"  # Its name among the secrets.


class ProviderSettings(Section, frozen=True):
    section = "openid"
    is_on: bool = False
    institution: str = ""
    issuer: str = ""
    client_id: str = ""
    trusts_email: bool = False  # Even when the provider does not say that it is verified.


@dataclass(frozen=True)
class VerifiedIdentity:
    """Know a person by `iss` and `sub`. An e-mail address may pass to someone else."""

    iss: str
    sub: str
    email: str | None  # None unless the provider has verified it, or is trusted to have.
