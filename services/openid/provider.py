"""The authorization code flow, with PKCE. Each step raises `ServerFault` if it cannot go on."""

import base64
import secrets
from dataclasses import dataclass, field
from functools import partial
from typing import Any, TypeVar
from urllib.parse import quote, urlsplit

import msgspec
from authlib.oauth2.rfc6749.parameters import prepare_grant_uri
from authlib.oauth2.rfc7636 import create_s256_code_challenge
from authlib.oidc.core import CodeIDToken
from joserfc import jwt
from joserfc.errors import JoseError
from joserfc.jwk import KeySet
from joserfc.jws import JWSRegistry

from stackroom.services.connections import (
    ErrorStatus,
    ServerFault,
    excerpt,
    fetch,
    is_local,
    within_time,
)
from stackroom.services.openid.identities import ProviderSettings, VerifiedIdentity

T = TypeVar("T")

# Only signatures that need the provider's private key.
ALGORITHMS = [f"{family}{bits}" for family in ("RS", "PS", "ES") for bits in (256, 384, 512)]
CLOCK_SKEW_SECONDS = 120


class Discovery(msgspec.Struct, frozen=True):
    issuer: str
    authorization_endpoint: str
    token_endpoint: str
    jwks_uri: str
    userinfo_endpoint: str | None = None
    token_endpoint_auth_methods_supported: tuple[str, ...] = ("client_secret_basic",)


class _Tokens(msgspec.Struct):
    id_token: str
    access_token: str


@dataclass(frozen=True)
class SignInAttempt:
    """What must be remembered while the browser is at the provider."""

    settings: ProviderSettings
    endpoints: Discovery
    return_address: str
    state: str = field(default_factory=secrets.token_urlsafe)
    nonce: str = field(default_factory=secrets.token_urlsafe)
    verifier: str = field(default_factory=secrets.token_urlsafe, repr=False)

    @property
    def address(self) -> str:
        """Where to send the browser."""
        address: str = prepare_grant_uri(
            self.endpoints.authorization_endpoint,
            client_id=self.settings.client_id,
            response_type="code",
            redirect_uri=self.return_address,
            scope="openid email",
            state=self.state,
            nonce=self.nonce,
            code_challenge=create_s256_code_challenge(self.verifier),
            code_challenge_method="S256",
        )
        return address


def discover(issuer: str) -> Discovery:
    _check_encrypted(issuer)
    found = _ask(Discovery, f"{issuer.rstrip('/')}/.well-known/openid-configuration")
    if found.issuer.rstrip("/") != issuer.rstrip("/"):
        raise ServerFault(f"gives its issuer as {excerpt(found.issuer)}, and not as {issuer}")
    for address in (found.authorization_endpoint, found.token_endpoint, found.jwks_uri):
        _check_encrypted(address)
    _check_encrypted(found.userinfo_endpoint or issuer)
    return found


def identify(attempt: SignInAttempt, code: str, client_secret: str) -> VerifiedIdentity:
    """Exchange the code that the browser brought back for the identity of its user."""
    tokens = _exchange(attempt, code, client_secret)
    claims = about = _verified_claims(attempt, tokens)
    if "email" not in claims and (address := attempt.endpoints.userinfo_endpoint):
        bearer = {"authorization": f"Bearer {tokens.access_token}"}
        about = _ask(dict[str, Any], address, headers=bearer)
        if about.get("sub") != claims["sub"]:
            raise ServerFault("described a different person from the one who signed in")
    email, verified = about.get("email"), about.get("email_verified", attempt.settings.trusts_email)
    is_sure = isinstance(email, str) and verified in (True, "true")
    return VerifiedIdentity(
        iss=claims["iss"], sub=str(claims["sub"]), email=email if is_sure else None
    )


def _exchange(attempt: SignInAttempt, code: str, client_secret: str) -> _Tokens:
    client_id, headers = attempt.settings.client_id, {}
    form = {
        "grant_type": "authorization_code",
        "code": code,
        "redirect_uri": attempt.return_address,
        "code_verifier": attempt.verifier,
    }
    if "client_secret_basic" in attempt.endpoints.token_endpoint_auth_methods_supported:
        pair = f"{quote(client_id, safe='')}:{quote(client_secret, safe='')}"
        headers["authorization"] = f"Basic {base64.b64encode(pair.encode()).decode()}"
    else:
        form |= {"client_id": client_id, "client_secret": client_secret}
    try:
        return _ask(_Tokens, attempt.endpoints.token_endpoint, form=form, headers=headers)
    except ErrorStatus as error:
        if error.status == 401 or b"invalid_client" in error.body:
            raise ServerFault("does not accept the library's client ID and secret") from None
        if b"invalid_grant" in error.body:
            raise ServerFault("did not accept this sign-in, which may have expired") from None
        raise


def _verified_claims(attempt: SignInAttempt, tokens: _Tokens) -> dict[str, Any]:
    keys: Any = _ask(dict[str, Any], attempt.endpoints.jwks_uri)
    client_id = attempt.settings.client_id
    expected = {"iss": attempt.endpoints.issuer, "aud": client_id}
    options = {name: {"essential": True, "values": [value]} for name, value in expected.items()}
    options["sub"] = {"essential": True}
    known = {"nonce": attempt.nonce, "client_id": client_id, "access_token": tokens.access_token}
    try:
        registry = JWSRegistry(algorithms=ALGORITHMS, strict_check_header=False)
        token = jwt.decode(tokens.id_token, KeySet.import_key_set(keys), registry=registry)
        # Decoding checks only the signature. This checks who it is from and for, and when.
        CodeIDToken(token.claims, token.header, options, known).validate(leeway=CLOCK_SKEW_SECONDS)
    except (JoseError, ValueError, KeyError, TypeError) as error:
        raise ServerFault(f"sent a token that cannot be trusted ({excerpt(error)})") from None
    return token.claims


def _ask(kind: type[T], address: str, **request: Any) -> T:
    body = within_time(partial(fetch, address, **request))
    try:
        return msgspec.json.decode(body, type=kind)
    except (msgspec.DecodeError, UnicodeDecodeError, RecursionError):
        raise ServerFault("sent something that is not OpenID Connect") from None


def _check_encrypted(address: str) -> None:
    try:
        url = urlsplit(address)
    except ValueError:
        url = urlsplit("")
    if not (url.scheme == "https" or (url.scheme == "http" and is_local(url.hostname))):
        raise ServerFault(f"must have an address that begins with https://, not {excerpt(address)}")
