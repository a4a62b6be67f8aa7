"""Serving the app: gunicorn, or waitress on Windows, where gunicorn does not run."""

import socket
import sys
from typing import Any


def serve(application: Any, host: str, port: int, workers: int) -> None:
    """Serve until interrupted. Raises OSError if the address cannot be used."""
    listener = socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    address = f"[{host}]" if ":" in host else host
    print(f"Firmlens is at http://{address}:{listener.getsockname()[1]}  (Ctrl+C stops it)", flush=True)
    if sys.platform == "win32":
        import waitress

        waitress.serve(application, sockets=[listener], threads=2 * workers)
        return

    from gunicorn.app.base import BaseApplication

    # Threads, because a browser opens spare connections that would each hold a plain worker until it timed out.
    settings = {
        "bind": f"fd://{listener.detach()}",
        "workers": workers,
        "threads": 4,
        "preload_app": True,
        "graceful_timeout": 2,
        "loglevel": "warning",
        "control_socket_disable": True,
    }

    class Server(BaseApplication):
        def load_config(self) -> None:
            for name in settings.keys() & self.cfg.settings.keys():
                self.cfg.set(name, settings[name])

        def load(self) -> Any:
            return application

    Server().run()
