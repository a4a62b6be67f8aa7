"""Where background jobs run: in children of the web process, or on Celery workers where a broker is set."""

from collections.abc import Callable
from importlib.util import find_spec

from firmlens.jobs.embedded import EmbeddedJobs
from firmlens.jobs.limits import Limited
from firmlens.settings import Settings
from pricing import InputError


def manager(settings: Settings, own_manager: Callable[[], Limited]) -> Limited:
    """Build the job manager that the settings call for. With `own_manager`, a spawned process builds its own."""
    if not settings.broker_url:
        return EmbeddedJobs(settings, own_manager)
    if not (find_spec("celery") and find_spec("redis")):
        raise InputError('FIRMLENS_BROKER_URL is set, but Celery is not installed. Install the extra "celery".')
    from firmlens.jobs.brokered import BrokeredJobs

    return BrokeredJobs(settings)
