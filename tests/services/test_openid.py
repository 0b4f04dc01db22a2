"""What a real provider never sends: tokens that are forged, stale or meant for another."""

import json
import time

import pytest
from joserfc import jwt
from joserfc.jwk import ECKey, OctKey
from local_servers import http, scripted

from stackroom.domain.core.errors import UsageError
from stackroom.services.connections import ServerFault
from stackroom.services.openid.identities import ProviderSettings, VerifiedIdentity
from stackroom.services.openid.members import Members
from stackroom.services.openid.provider import SignInAttempt, discover, identify
from stackroom.services.settings import Settings

KEY, SECRET = ECKey.generate_key(), "a secret of thirty-two characters"


def identity_from(key=KEY, algorithm="ES256", user="u1", discovery=None, **changes):
    def answer(request):
        path = request.split()[1].decode()
        claims = {"iss": issuer, "sub": "u1", "aud": ["desk"], "nonce": "n", "iat": now}
        token = jwt.encode({"alg": algorithm}, claims | {"exp": now + 60} | changes, key)
        pages = {
            "/token": {"id_token": token, "access_token": "a"},
            "/keys": {"keys": [KEY.as_dict(private=False)]},
            "/user": {"sub": user, "email": "ada@example.org", "email_verified": True},
        }
        endpoints = {
            "issuer": issuer,
            "authorization_endpoint": f"{issuer}/auth",
            "token_endpoint": f"{issuer}/token",
            "jwks_uri": f"{issuer}/keys",
            "userinfo_endpoint": f"{issuer}/user",
        }
        return http(json.dumps(pages.get(path, endpoints | (discovery or {}))).encode())

    with scripted(answer) as host:
        issuer, now = f"http://{host}", int(time.time())
        settings = ProviderSettings(issuer=issuer, client_id="desk")
        attempt = SignInAttempt(settings, discover(issuer), f"{issuer}/back", nonce="n")
        return issuer, identify(attempt, "code", SECRET)


def test_a_sound_token_gives_an_identity():
    issuer, identity = identity_from()
    assert identity == VerifiedIdentity(issuer, "u1", "ada@example.org")


@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        ({"key": ECKey.generate_key()}, "bad_signature"),
        ({"key": OctKey.import_key(SECRET), "algorithm": "HS256"}, "cannot be trusted"),
        ({"exp": 1_000}, "expired"),
        ({"nonce": "other"}, "nonce"),
        ({"aud": "other"}, "aud"),
        ({"aud": "other", "azp": "desk"}, "aud"),
        ({"iss": "http://127.0.0.1/other"}, "iss"),
        ({"sub": ""}, "sub"),
        ({"user": "u2"}, "a different person"),
        ({"discovery": {"issuer": "http://127.0.0.1/other"}}, "gives its issuer as"),
        ({"discovery": {"jwks_uri": "file:///keys"}}, "begins with https"),
        ({"discovery": {"jwks_uri": None}}, "not OpenID Connect"),
    ],
)
def test_anything_else_is_refused(fault, cause):
    with pytest.raises(ServerFault, match=cause):
        identity_from(**fault)


@pytest.mark.parametrize(
    "email", ["", "example.org", "*@example.org", "a@b, c@d", "ADA@example.org"]
)
def test_the_list_takes_one_new_persons_address_at_a_time(tmp_path, email):
    members = Members(Settings(tmp_path))
    members.add("Ada", "ada@example.org", "staff")
    with pytest.raises(UsageError, match=r"one person's|already"):
        members.add("Ben", email, "admin")
