"""The OpenID Connect provider that the environment names, as allauth's setting."""

from collections.abc import Mapping
from typing import Any

REQUIRED = (
    "COUNTERFOIL_OIDC_ISSUER",
    "COUNTERFOIL_OIDC_CLIENT_ID",
    "COUNTERFOIL_OIDC_CLIENT_SECRET",
)


def oidc_providers(environment: Mapping[str, str]) -> dict[str, Any]:
    issuer, client_id, secret = (environment.get(name, "") for name in REQUIRED)
    if not issuer:
        return {}

    app = {
        "provider_id": "sso",
        "name": environment.get("COUNTERFOIL_OIDC_NAME", ""),
        "client_id": client_id,
        "secret": secret,
        "settings": {"server_url": issuer.rstrip("/"), "oauth_pkce_enabled": True},
    }
    return {"openid_connect": {"APPS": [app]}}
