"""An OpenID Connect provider on loopback. It signs in whoever `claims` describes."""

import json
import secrets
import threading
import time
from base64 import urlsafe_b64encode
from hashlib import sha256
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlencode, urlsplit

import jwt
from cryptography.hazmat.primitives.asymmetric import rsa

CLIENT_ID, CLIENT_SECRET = "counterfoil", "a client secret"


class Provider:
    def __init__(self):
        self.claims = {}
        # Claims that differ in the ID token.
        self.token_claims = {}
        self._key = rsa.generate_private_key(public_exponent=65537, key_size=2048)
        self._grants = {}
        self._server = ThreadingHTTPServer(("127.0.0.1", 0), _Handler)
        self._server.provider = self
        self.url = f"http://127.0.0.1:{self._server.server_port}"
        threading.Thread(target=self._server.serve_forever, args=[0.01], daemon=True).start()

    def stop(self):
        self._server.shutdown()
        self._server.server_close()

    def authorize(self, address):
        """Where the provider sends a browser that comes to this address."""
        assert address.startswith(f"{self.url}/authorize?")
        query = dict(parse_qsl(urlsplit(address).query))
        code = secrets.token_hex()
        self._grants[code] = query
        return f"{query['redirect_uri']}?{urlencode({'code': code, 'state': query['state']})}"

    def configuration(self):
        return {
            "issuer": self.url,
            "jwks_uri": f"{self.url}/keys",
            "authorization_endpoint": f"{self.url}/authorize",
            "token_endpoint": f"{self.url}/token",
            "userinfo_endpoint": f"{self.url}/userinfo",
        }

    def keys(self):
        key = jwt.algorithms.RSAAlgorithm.to_jwk(self._key.public_key(), as_dict=True)
        return {"keys": [{**key, "kid": "1"}]}

    def tokens(self, form):
        grant = self._grants.pop(form["code"], {})
        challenge = urlsafe_b64encode(sha256(form["code_verifier"].encode()).digest())
        if grant.get("code_challenge") != challenge.decode().rstrip("="):
            return None
        if (form["client_id"], form["client_secret"]) != (CLIENT_ID, CLIENT_SECRET):
            return None

        now = int(time.time())
        claims = {"iss": self.url, "aud": CLIENT_ID, "iat": now, "exp": now + 600}
        claims |= self.claims | self.token_claims
        id_token = jwt.encode(claims, self._key, "RS256", headers={"kid": "1"})
        return {"access_token": secrets.token_hex(), "token_type": "Bearer", "id_token": id_token}


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        provider = self.server.provider
        answers = {
            "/.well-known/openid-configuration": provider.configuration(),
            "/keys": provider.keys(),
            "/userinfo": provider.claims,
        }
        self._answer(answers.get(self.path))

    def do_POST(self):
        body = self.rfile.read(int(self.headers["Content-Length"])).decode()
        self._answer(self.server.provider.tokens(dict(parse_qsl(body))))

    def _answer(self, content):
        self.send_response(200 if content else 400)
        self.send_header("Content-Type", "application/json")
        self.end_headers()
        self.wfile.write(json.dumps(content or {"error": "invalid_grant"}).encode())

    def log_message(self, *args):
        pass
