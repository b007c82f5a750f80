"""Each format's base URL. Below it are the paths of that product's own API."""

from django.urls import URLResolver, include, path

urlpatterns: list[URLResolver] = [
    path("concur/", include("compat.concur.urls")),
]
