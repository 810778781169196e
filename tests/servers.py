"""Servers on loopback that act out a script."""

import threading
import time
from calendar import timegm
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer


class Handler(BaseHTTPRequestHandler):
    """Acts out the server's script, one step a request; the last step repeats."""

    def do_GET(self):
        seen, script = self.server.seen, self.server.script
        seen.append(self.path)
        self.server.clients.add((self.client_address, self.headers["User-Agent"]))
        step = script[min(len(seen), len(script)) - 1]
        with suppress(OSError):
            self.act(step(self.path) if callable(step) else step)

    def reply(self, status, **headers):
        self.send_response(status)
        for name, value in headers.items():
            self.send_header(name.replace("_", "-"), str(value))
        self.end_headers()

    def act(self, step):
        if isinstance(step, bytes):
            self.reply(200, Content_Length=len(step))
            self.wfile.write(step)
        elif isinstance(step, int):
            self.reply(step, Content_Length=9)
            self.wfile.write(b"not found")
        elif step.startswith("429"):
            self.reply(429, Retry_After=step[4:])
        elif step == "stall":
            time.sleep(1)
        elif step == "cut":
            self.reply(200, Content_Length=99)
            self.wfile.write(b"g cut short")
        elif step == "loop":
            self.reply(302, Location=self.path)
        else:  # "endless" and "trickle" outlast the client's limits, then stop.
            self.reply(200)
            for _ in range(300):
                self.wfile.write(b"x" * (50_000 if step == "endless" else 1))
                time.sleep(0 if step == "endless" else 0.02)

    def date_time_string(self, timestamp=None):
        """A test may set the server's calendar, as `server.today`."""
        return super().date_time_string(self.server.today and timegm(self.server.today.timetuple()))

    def log_message(self, *_):
        pass


class KeepAliveHandler(Handler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True


def start_server(script, keep_alive=False, tls=None):
    server = ThreadingHTTPServer(("127.0.0.1", 0), KeepAliveHandler if keep_alive else Handler)
    server.script, server.seen, server.clients = script, [], set()
    server.today = None
    server.address = f"http{'s' * bool(tls)}://127.0.0.1:{server.server_port}"
    if tls:
        server.socket = tls.wrap_socket(server.socket, server_side=True)
    threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
    return server


def addresses(*servers):
    """Every series is pointed at these servers, so nothing can reach a real one."""
    names = {"DPD": "gDPD{year}.txt", "GPR": "GPR{year}.txt", "NOAA": "g{year}.txt", "archive": "a"}
    names |= {"SRS": "{year}{month}{day}SRS.txt", "SRS_table": "table.csv"}
    return {series: [f"{s.address}/{name}" for s in servers] for series, name in names.items()}
