"""Serving the app: gunicorn, or waitress on Windows, where gunicorn does not run."""

import socket
import sys
from typing import Any

from firmlens import warm_up


def serve(application: Any, host: str, port: int, workers: int) -> None:
    """Serve until interrupted. Raises OSError if the address cannot be used."""
    is_ipv6 = ":" in host
    listener = socket.create_server((host, port), family=socket.AF_INET6 if is_ipv6 else socket.AF_INET)
    url_host = f"[{host}]" if is_ipv6 else host
    bound_port = listener.getsockname()[1]
    print(f"Firmlens is at http://{url_host}:{bound_port}  (Ctrl+C stops it)", flush=True)
    if sys.platform == "win32":
        _run_waitress(application, listener, workers)
    else:
        _run_gunicorn(application, listener, workers)


def _run_waitress(application: Any, listener: socket.socket, workers: int) -> None:
    import waitress

    warm_up.begin()
    waitress.serve(application, sockets=[listener], threads=2 * workers)


def _run_gunicorn(application: Any, listener: socket.socket, workers: int) -> None:
    from gunicorn.app.base import BaseApplication

    # Threads, because a browser opens spare connections that would each hold a plain worker until it timed out.
    settings = {
        "bind": f"fd://{listener.detach()}",
        "workers": workers,
        "threads": 4,
        "preload_app": True,
        "post_worker_init": lambda worker: warm_up.begin(),
        "graceful_timeout": 2,
        "loglevel": "warning",
        "control_socket_disable": True,
    }

    class Server(BaseApplication):
        """Gunicorn, set up from code and not from its own command line."""

        def load_config(self) -> None:
            """Apply those of the settings that this release of gunicorn knows."""
            for name in settings.keys() & self.cfg.settings.keys():
                self.cfg.set(name, settings[name])

        def load(self) -> Any:
            """Return the app, which is already built."""
            return application

    Server().run()
