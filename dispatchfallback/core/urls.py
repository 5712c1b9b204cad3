from django.urls import path

from dispatchfallback.core.views import account, administration, api, lists, loading, messages, setup, sign_in

urlpatterns = [
    path("healthz", api.health, name="health"),
    path("api/v1/actions", api.post_action),
    path("api/v1/journal", api.read_journal),
    path("api/v1/messages", messages.list_messages),
    path("actions", api.post_console_action, name="actions"),
    path("session", sign_in.session, name="session"),
    path("sign-in/", sign_in.sign_in, name="sign-in"),
    path("renew", sign_in.renew),
    path("account/", account.account, name="account"),
    path("access-log/", administration.access_log, name="access-log"),
    path("tokens/revoke/", administration.revoke_token, name="revoke-token"),
    path("sign-out/", sign_in.sign_out, name="sign-out"),
    path("setup/<str:code>/", setup.setup, name="setup"),
    path("people/", administration.people, name="people"),
    path("people/<int:pk>/", administration.people, name="person"),
    path("agency/", administration.agency, name="agency"),
    path("messages/", messages.messages, name="messages"),
    path("messages/recent", messages.recent_messages, name="recent-messages"),
    path("messages/services/", messages.service, name="new-service"),
    path("messages/services/<slug:name>/", messages.service, name="service"),
    path("lists/", lists.index, name="lists"),
    path("lists/<slug:name>/", lists.rows, name="list"),
    path("lists/<slug:name>.csv", lists.export, name="list-export"),
    path("load/<slug:name>/", loading.load, name="load"),
]
