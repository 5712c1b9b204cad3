"""The arrangement of docker-compose.yml, as plain processes."""

import pytest
from playwright.sync_api import expect

from tests.browser.screen import Screen
from tests.support import chromium
from tests.support.services import Proxy, Redis
from tests.support.site import Site


@pytest.mark.slow
def test_screens_follow_each_other_through_a_redis_restart_and_the_death_of_a_process(new_page, tmp_path):
    with Redis() as redis, Site.empty(tmp_path / "data", on_postgresql=True) as site:
        site.environment |= {"REDIS_URL": redis.url}
        site.prepare()
        servers = [site.serve(), site.serve()]
        one, other = (Screen(new_page(each.port)).sign_in("dispatcher") for each in servers)

        def each_sees_the_others_work():
            for sender, watcher in ((one, other), (other, one)):
                expect(watcher.row(sender.log_call(location="12 Alder St"))).to_be_visible()

        each_sees_the_others_work()
        redis.stop()
        each_sees_the_others_work()
        redis.start()
        each_sees_the_others_work()
        for each in servers:
            each.kill()

        site.environment["DISPATCHFALLBACK_BEHIND_PROXY"] = "1"
        servers = [site.serve(), site.serve()]
        with Proxy(chromium.HOST, servers) as proxy:
            options = {"base_url": f"https://{chromium.HOST}:{proxy.port}", "ignore_https_errors": True}
            one, other = (Screen(new_page(proxy.port, **options)).sign_in("dispatcher") for _ in servers)
            assert all(
                each["secure"] for each in one.page.context.cookies() if each["name"] == "dispatchfallback"
            )
            each_sees_the_others_work()
            servers[0].kill()
            for count, screen in enumerate((one, other), start=9):
                screen.call_form().get_by_label("Location").fill("After St")
                screen.keys("[Enter]")
                for watcher in (one, other):
                    expect(watcher.is_live().stored_calls).to_have_count(count)
        site.run("verify")
