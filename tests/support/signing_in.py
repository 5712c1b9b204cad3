"""Signs in to a real server through its sign-in form, without a browser."""

from contextlib import closing
from http.client import HTTPConnection
from http.cookies import SimpleCookie
from urllib.parse import urlencode

from tests.support.chromium import HOST
from tests.support.desk import PASSWORD
from tests.support.site import TIMEOUT_SECONDS


def post_sign_in_form(port, user):
    """Start a new session. Returns its cookies in Playwright's format, and the user's first page."""
    cookies = SimpleCookie()

    def send(method, body=None, **headers):
        with closing(HTTPConnection("127.0.0.1", port, timeout=TIMEOUT_SECONDS)) as connection:
            connection.request(method, "/sign-in/", body, {"Host": f"{HOST}:{port}"} | headers)
            response = connection.getresponse()
            content = response.read()
        for header in response.headers.get_all("Set-Cookie", []):
            cookies.load(header)
        return response, content

    send("GET")
    token = cookies["csrftoken"].value
    form = {"username": user, "password": PASSWORD, "position": "Desk 2", "csrfmiddlewaretoken": token}
    headers = {"Cookie": f"csrftoken={token}", "Content-Type": "application/x-www-form-urlencoded"}
    response, content = send("POST", urlencode(form), **headers)
    assert response.status == 302, content.decode()
    return [_for_playwright(cookie) for cookie in cookies.values()], response.headers["Location"]


def get_page(port, path, cookies):
    """Return a page's HTML, as the session with these cookies sees it."""
    cookie = "; ".join(f"{each['name']}={each['value']}" for each in cookies)
    with closing(HTTPConnection("127.0.0.1", port, timeout=TIMEOUT_SECONDS)) as connection:
        connection.request("GET", path, headers={"Host": f"{HOST}:{port}", "Cookie": cookie})
        return connection.getresponse().read().decode()


def _for_playwright(cookie):
    return {
        "name": cookie.key,
        "value": cookie.coded_value,
        "domain": HOST,
        "path": cookie["path"],
        "httpOnly": bool(cookie["httponly"]),
        "sameSite": cookie["samesite"],
    }
