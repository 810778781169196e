"""HTTP downloads that end in bounded time and size, whatever the server does."""

import logging
import time
from contextlib import suppress
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from threading import Thread
from typing import Any
from urllib.parse import urlsplit

import requests
import urllib3
from tqdm import tqdm

from axisym import __version__
from axisym.errors import AxisymError

log = logging.getLogger(__name__)
LARGEST_BYTES = 50_000_000  # the largest real file is a fifth of this
_LONGEST_WAIT = 30.0
_TIMEOUTS_PER_FILE = 15


class DownloadError(AxisymError):
    """`retry`: another try may work. `host_fault`: the host's other files would fare no better."""

    def __init__(
        self, reason: str, *, retry: bool = False, host_fault: bool = False, wait: float = 0
    ) -> None:
        super().__init__(reason)
        self.retry, self.host_fault, self.wait = retry, host_fault or retry, wait


def _retry_after(value: str) -> float:
    with suppress(ValueError):
        return max(0, int(value))
    with suppress(TypeError, ValueError):
        return (parsedate_to_datetime(value) - datetime.now(UTC)).total_seconds()
    return 0


def _close_redirect(response: requests.Response, **_: Any) -> None:
    if response.is_redirect:  # requests would read its body, however long
        response.close()


class Downloader:
    def __init__(self, timeout: float, retries: int, backoff: float) -> None:
        self._timeout, self._retries, self._backoff = timeout, retries, backoff
        self._dead_hosts: set[str] = set()
        self._session = requests.Session()
        self._session.max_redirects = 5
        self._session.hooks["response"].append(_close_redirect)
        self._session.headers["User-Agent"] = f"axisym/{__version__}"

    def get(self, address: str) -> bytes | None:
        """The file's content, or None, with the reason in the log."""
        host = urlsplit(address).netloc
        for attempt in range(self._retries + 1):
            if host in self._dead_hosts:
                break
            try:
                return self._within_deadline(address)
            except DownloadError as error:
                wait = max(error.wait, min(self._backoff * 2**attempt, _LONGEST_WAIT))
                if error.retry and attempt < self._retries and wait <= _LONGEST_WAIT:
                    log.info("%s: %s; trying again in %g s", address, error, wait)
                    time.sleep(wait)
                    continue
                log.info("%s: %s", address, error)
                if error.host_fault:
                    log.warning("Giving up on %s for this run: %s", host, error)
                    self._dead_hosts.add(host)
                break
        return None

    def _within_deadline(self, address: str) -> bytes:
        """A socket's time-out starts afresh with each byte, so a trickle needs a clock as well."""
        limit = self._timeout * _TIMEOUTS_PER_FILE
        outcome: list[bytes | Exception] = []

        def work() -> None:
            try:
                outcome.append(self._once(address, time.monotonic() + limit))
            except Exception as error:
                outcome.append(error)

        worker = Thread(target=work, daemon=True)
        worker.start()
        worker.join(limit)
        if not outcome:
            raise DownloadError(f"not finished after {limit:g} s", host_fault=True)
        if isinstance(outcome[0], Exception):
            raise outcome[0]
        return outcome[0]

    def _once(self, address: str, deadline: float) -> bytes:
        try:
            with self._session.get(address, timeout=self._timeout, stream=True) as response:
                status = response.status_code
                if status != 200:
                    wait = _retry_after(response.headers.get("Retry-After", ""))
                    reason = f"HTTP {status}" + (f", Retry-After {wait:.0f} s" if wait else "")
                    raise DownloadError(
                        reason, retry=status in (408, 429) or status >= 500, wait=wait
                    )
                return self._body(response, deadline)
        except requests.TooManyRedirects:
            raise DownloadError("redirect loop", host_fault=True) from None
        except (requests.Timeout, urllib3.exceptions.TimeoutError):
            raise DownloadError(f"timed out: silent for {self._timeout:g} s", retry=True) from None
        except urllib3.exceptions.HTTPError:
            raise DownloadError("the connection was cut", retry=True) from None
        except requests.exceptions.SSLError:
            raise DownloadError("the secure connection failed", host_fault=True) from None
        except requests.ConnectionError:
            raise DownloadError("no connection", retry=True) from None
        except (requests.RequestException, ValueError) as error:
            raise DownloadError(f"unusable address: {error}") from None

    def _body(self, response: requests.Response, deadline: float) -> bytes:
        length = response.headers.get("Content-Length", "")
        body = bytearray()
        with tqdm(
            desc=response.url.rsplit("/", 1)[-1],
            total=int(length) if length.isdecimal() else None,
            unit="B",
            unit_scale=True,
            leave=False,
            disable=None,
        ) as bar:
            while chunk := response.raw.read1(1 << 16, decode_content=True):
                body += chunk
                bar.update(len(chunk))
                if len(body) > LARGEST_BYTES:
                    raise DownloadError(f"larger than {LARGEST_BYTES // 10**6} MB", host_fault=True)
                if time.monotonic() > deadline:
                    raise DownloadError("not finished in time", host_fault=True)
        if response.raw.length_remaining:
            raise DownloadError("the connection was cut", retry=True)
        return bytes(body)
