from django.urls import path
from django.views import View

app_name = "orders"
urlpatterns = [path("<uuid:pk>/", View.as_view(), name="detail")]
