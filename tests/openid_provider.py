"""An institution's sign-in service: npm's oidc-provider, on 127.0.0.1."""

import json
import os
from contextlib import contextmanager
from pathlib import Path

import httpx
import pytest
from local_servers import free_port, program, running

FOLDER = Path(__file__).parent / "openid"
CLIENT = {"client_id": "desk", "secret": "s3cret +/%:", "institution": "Example University"}


@contextmanager
def provider(return_address):
    """Gives its issuer."""
    if not (FOLDER / "node_modules").exists():
        absent = "run `npm install --prefix tests/openid --no-package-lock`"
        (pytest.fail if os.environ.get("CI") else pytest.skip)(absent)
    port = free_port()
    with running([program("node"), FOLDER / "provider.mjs", str(port), return_address], port):
        yield f"http://127.0.0.1:{port}"


def sign_in_at(address, **claims):
    """Sign in as the person with these claims, or with none cancel. Gives the way back."""
    with httpx.Client(trust_env=False) as browser:
        form = browser.get(address).next_request.url
        resume = browser.get(form, params={"claims": json.dumps(claims)}).next_request.url
        return browser.get(resume).headers["location"]
