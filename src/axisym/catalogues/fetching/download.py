"""HTTP downloads that end in bounded time and size, whatever the server does.

No message here holds an address's credentials, or the text of a library's error, which may.
"""

import logging
import re
import time
from collections import Counter
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from datetime import date
from email.utils import parsedate_to_datetime
from threading import Thread
from typing import Any, NamedTuple, TypeVar

import requests
import urllib3
from requests import exceptions as errors
from urllib3.exceptions import HTTPError, InvalidHeader, ProtocolError, ProxySchemeUnknown

from axisym import progress
from axisym._version import __version__
from axisym.catalogues.fetching.addresses import host_of, without_credentials
from axisym.errors import AxisymError

log = logging.getLogger(__name__)
LARGEST_BYTES = 50_000_000  # The largest real file is a fifth of this.
USER_AGENT = f"axisym/{__version__} (a replication of doi:10.1080/01621459.2019.1665527)"
_LONGEST_WAIT = 30.0
_TIMEOUTS_PER_FILE = 15
# A host is dropped at this many strikes in a row. A file that fails is one strike, a file that
# also takes long to fail is several, and a fault that is plainly the host's is all of them.
_ALL_STRIKES, _SLOW_STRIKES = 7, 4
_BAD_CERTIFICATE = (
    "the secure connection failed, or its certificate could not be verified. If your network has "
    "an authority of its own, check that REQUESTS_CA_BUNDLE or CURL_CA_BUNDLE names its certificate"
)
_BAD_PROXY = "the proxy cannot be used; check HTTP_PROXY, HTTPS_PROXY, ALL_PROXY and NO_PROXY"
_PROXY_ERRORS = errors.ProxyError, errors.InvalidProxyURL, errors.InvalidSchema, ProxySchemeUnknown
_Result = TypeVar("_Result")


class Answer(NamedTuple):
    content: bytes
    day: date  # It is by the server's clock, and is the last of all days if the server gives none.


class DownloadError(AxisymError):
    """With `retry`, another try may work, after at least `wait` seconds."""

    def __init__(
        self, reason: str, strikes: int = 1, *, retry: bool = False, wait: float = 0
    ) -> None:
        super().__init__(reason)
        self.strikes, self.retry, self.wait = strikes, retry, wait


def _close_redirect(response: requests.Response, **_: Any) -> None:
    """Otherwise requests would read the redirect's body, however long."""
    if response.is_redirect:
        response.close()


class Downloader:
    """Keeps one connection to each host. `dead_hosts` maps the dropped ones to the reason.

    urllib3.Retry cannot replace our loop, as it never sees a body that is cut or an error page.
    """

    def __init__(
        self, timeout: float, retries: int, backoff: float, dead_hosts: dict[str, str]
    ) -> None:
        self._timeout, self._retries, self._backoff = timeout, retries, backoff
        self._dead_hosts = dead_hosts
        self._strikes: Counter[str] = Counter()
        self._session = requests.Session()
        self._session.max_redirects = 5
        self._session.hooks["response"].append(_close_redirect)
        self._session.headers["User-Agent"] = USER_AGENT

    def get(self, address: str, use: Callable[[Answer], _Result]) -> _Result | None:
        """Returns what `use` makes of the answer, or None if the server has no such file.

        If `use` raises InputError, that counts against the host like any other failure.
        """
        if (host := host_of(address)) in self._dead_hosts:
            raise DownloadError(self._dead_hosts[host])
        try:
            answer = self._with_retries(address)
            if not answer:
                log.info("%s: HTTP 404", without_credentials(address))
            result = use(answer) if answer else None
        except AxisymError as error:
            log.info("%s: %s", without_credentials(address), error)
            self._strikes[host] += error.strikes if isinstance(error, DownloadError) else 1
            if self._strikes[host] >= _ALL_STRIKES:
                log.warning("Giving up on %s for this run: %s", host, error)
                self._dead_hosts[host] = str(error)
            raise
        self._strikes[host] = 0
        return result

    def _with_retries(self, address: str) -> Answer | None:
        for attempt in range(self._retries):
            try:
                return self._within_deadline(address)
            except DownloadError as error:
                wait = max(error.wait, min(self._backoff * 2**attempt, _LONGEST_WAIT))
                if not error.retry or wait > _LONGEST_WAIT:
                    raise
                log.info("%s: %s; trying again in %g s", without_credentials(address), error, wait)
                time.sleep(wait)
        return self._within_deadline(address)

    def _within_deadline(self, address: str) -> Answer | None:
        """A socket's time-out starts afresh with each byte, so a trickle needs a clock as well."""
        limit = self._timeout * _TIMEOUTS_PER_FILE
        outcome: Future[Answer | None] = Future()

        def work() -> None:
            try:
                outcome.set_result(self._once(address, time.monotonic() + limit))
            except Exception as error:
                outcome.set_exception(error)

        Thread(target=work, daemon=True).start()
        try:
            return outcome.result(limit)
        except TimeoutError:
            raise DownloadError(f"not finished after {limit:g} s", _SLOW_STRIKES) from None

    def _once(self, address: str, deadline: float) -> Answer | None:
        try:
            with self._session.get(address, timeout=self._timeout, stream=True) as response:
                if response.status_code == 404:
                    response.raw.read(1 << 16)  # An unread body would close the connection.
                    return None
                if response.status_code != 200:
                    raise _refusal(response)
                return Answer(_body(response, deadline), _day_sent(response))
        except errors.TooManyRedirects:
            raise DownloadError("redirect loop") from None
        except _PROXY_ERRORS:
            raise DownloadError(_BAD_PROXY, _ALL_STRIKES, retry=True) from None
        except (errors.Timeout, urllib3.exceptions.TimeoutError):
            reason = f"timed out: silent for {self._timeout:g} s"
            raise DownloadError(reason, _SLOW_STRIKES, retry=True) from None
        except errors.SSLError:
            raise DownloadError(_BAD_CERTIFICATE, _ALL_STRIKES) from None
        except errors.ConnectionError as error:
            # A host that hangs up after it was reached may yet serve its other files.
            if isinstance(error.args[0], ProtocolError):
                raise DownloadError("the connection was cut", retry=True) from None
            raise DownloadError("no connection", _ALL_STRIKES, retry=True) from None
        except (errors.RequestException, ValueError):
            raise DownloadError("the address is not valid") from None
        except HTTPError:
            raise DownloadError("the connection was cut", retry=True) from None
        except OSError:  # requests raises this when the bundle of certificates does not exist.
            raise DownloadError(_BAD_CERTIFICATE, _ALL_STRIKES) from None


def _refusal(response: requests.Response) -> DownloadError:
    status, wait = response.status_code, 0.0
    with suppress(InvalidHeader):
        wait = urllib3.Retry().get_retry_after(response.raw) or 0
    reason = f"HTTP {status}" + (f", Retry-After {wait:.0f} s" if wait else "")
    if status == 407:
        return DownloadError(f"{reason}: {_BAD_PROXY}", _ALL_STRIKES)
    if status == 429 or wait:  # The host has asked us to stop.
        return DownloadError(reason, _ALL_STRIKES, retry=True, wait=wait)
    return DownloadError(reason, retry=status == 408 or status >= 500)


def _day_sent(response: requests.Response) -> date:
    try:
        return parsedate_to_datetime(response.headers.get("Date", "")).date()
    except (ValueError, OverflowError):
        return date.max


def _body(response: requests.Response, deadline: float) -> bytes:
    body, reported = bytearray(), 0
    while chunk := response.raw.read1(1 << 16, decode_content=True):
        body += chunk
        if len(body) // 10**6 > reported:
            reported = len(body) // 10**6
            name = without_credentials(response.url).rsplit("/", 1)[-1]
            progress.log.info("%s MB of %s", reported, name)
        if len(body) > LARGEST_BYTES:
            raise DownloadError(f"larger than {LARGEST_BYTES // 10**6} MB", _SLOW_STRIKES)
        if time.monotonic() > deadline:
            raise DownloadError("not finished in time", _SLOW_STRIKES)
    if response.raw.length_remaining:
        raise DownloadError("the connection was cut", retry=True)
    if re.match(rb"(\xef\xbb\xbf)?\s*<", body):
        raise DownloadError("an HTML page, not the catalogue", retry=True)
    return bytes(body)
