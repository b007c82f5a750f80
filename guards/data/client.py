"""Requests as a program makes them. Addresses are the one thing that every release keeps."""

from typing import Any

from django.test import Client

from foundation.outbox.runner import due_jobs, run_job

API = "/api/v1/"
EXSITED = "/compat/exsited/api/"
HOST = "localhost"


class Broken(Exception):
    pass


def browser() -> Client:
    return Client(headers={"host": HOST})


class Program:
    def __init__(self, key: str) -> None:
        self.client = Client(headers={"host": HOST, "authorization": f"Bearer {key}"})

    def get(self, address: str) -> Any:
        return accepted(self.client.get(address)).json()

    def post(self, address: str, body: Any = None, **options: Any) -> Any:
        response = self.client.post(address, body or {}, "application/json", **options)
        return accepted(response).json()


def ask_exsited_for_tokens(email: str, key: str, **grant: str) -> Any:
    form = {"client_id": email, "client_secret": key, **grant}
    return accepted(browser().post(f"{EXSITED}v1/oauth2/token", form, "application/json")).json()


def accepted(response: Any) -> Any:
    if response.status_code >= 400:
        request = response.wsgi_request
        is_json = "json" in response.get("Content-Type", "")
        reason = f" {response.content.decode()[:400]}" if is_json else ""
        raise Broken(f"{request.method} {request.path} answers {response.status_code}.{reason}")
    return response


def run_due_jobs() -> None:
    while job := due_jobs().first():
        run_job(job.pk)
