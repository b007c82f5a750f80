"""Each format's base URL. Below it are the paths of that product's own API."""

from django.urls import URLResolver, include, path

urlpatterns: list[URLResolver] = [
    path("concur/", include("compat.concur.urls")),
    path("exsited/", include("compat.exsited.urls")),
    path("lightyear/", include("compat.lightyear.urls")),
    path("pazy/", include("compat.pazy.urls")),
]
