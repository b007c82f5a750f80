"""Each format's base URL. Below it are the paths of that product's own API."""

from django.urls import URLResolver

urlpatterns: list[URLResolver] = []
