from django.urls import URLPattern, URLResolver, include, path

from organization.views import accounting, companies


def _routes_of(subject: accounting.Subject) -> URLResolver:
    routes = [
        path("", accounting.SubjectList.as_view(), name=f"{subject.name}_list"),
        path("new/", accounting.subject_form, name=f"{subject.name}_form"),
        path("<uuid:pk>/", accounting.subject_form, name=f"{subject.name}_form"),
        path("<uuid:pk>/delete/", accounting.subject_delete, name=f"{subject.name}_delete"),
    ]
    return path(f"{subject.path}/", include(routes), {"subject": subject})


app_name = "settings"
urlpatterns: list[URLPattern | URLResolver] = [
    path("", companies.index, name="index"),
    path("companies/new/", companies.details, name="details"),
    path("companies/<uuid:pk>/", companies.details, name="details"),
    path("companies/<uuid:pk>/ordering/", companies.ordering, name="ordering"),
    path("companies/<uuid:pk>/tolerances/", companies.tolerances, name="tolerances"),
    path("companies/<uuid:pk>/logo/", companies.logo, name="logo"),
    *map(_routes_of, accounting.SUBJECTS),
]
