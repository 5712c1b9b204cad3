"""Finds or installs a browser for the tests."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from playwright.sync_api import Error

MISSING = "No Chromium was found or could be installed. Install it, or set DISPATCHFALLBACK_TEST_CHROMIUM."
# A made-up host name, so that pages run as they do on another computer in the dispatch center: on plain HTTP,
# without the privileges that browsers give to localhost.
HOST = "console.test"
# The headless shell is Chromium without the window around the page. It takes about a third less CPU time.
PROGRAMS = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
# For each new window, Chromium would start one renderer for its address bar's popups and one spare. Those
# cost as much as loading the board does, and no page can tell that they are gone.
_COSTLY_FEATURES = "WebUIOmniboxPopup,WebUIOmniboxAimPopup,SpareRendererForSitePerProcess"
# Chromium reads only the last --disable-features, so ours must repeat what Playwright turns off.
_FEATURES_PLAYWRIGHT_DISABLES = (
    "AimEnabled,AvoidCorsURLLoaderRestartOnRedirect,AvoidUnnecessaryBeforeUnloadCheckSync,"
    "DestroyProfileOnBrowserClose,HttpsFirstBalancedModeAutoEnable,HttpsUpgrades,LensOverlay,MediaRouter,"
    "msEdgeUpdateLaunchServicesPreferredVersion,msForceBrowserSignIn,NetworkTimeServiceQuerying,"
    "OptimizationHints,PaintHolding,PreconnectToSearch,SuppressFullscreenFromUnfocusedView,"
    "TcpPortRandomizationWin,ThirdPartyStoragePartitioning"
)
ARGUMENTS = [
    f"--host-resolver-rules=MAP {HOST} 127.0.0.1",
    "--no-proxy-server",
    "--disable-quic",
    f"--disable-features={_FEATURES_PLAYWRIGHT_DISABLES},{_COSTLY_FEATURES}",
]


def launch(playwright):
    if browser := _launch_any(playwright):
        return browser
    if not os.environ.get("DISPATCHFALLBACK_TEST_CHROMIUM"):
        subprocess.run([sys.executable, "-m", "playwright", "install", "--no-shell", "chromium"], check=False)
        if browser := _launch_any(playwright):
            return browser
    return (pytest.fail if os.environ.get("CI") else pytest.skip)(MISSING)


def _launch_any(playwright):
    if chosen := os.environ.get("DISPATCHFALLBACK_TEST_CHROMIUM"):
        candidates = [{"executable_path": Path(chosen)}]
    else:
        candidates = [{"executable_path": path} for path in map(shutil.which, PROGRAMS) if path]
        candidates += [{"channel": channel} for channel in ("chromium", "chrome", "msedge")]
    for options in candidates:
        try:
            return playwright.chromium.launch(args=ARGUMENTS, **options)
        except Error as error:
            print(f"{options} did not start: {error.message.splitlines()[0]}")
    return None
