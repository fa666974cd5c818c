"""Read by `gunicorn app:server`, to serve as the `separatrix` command does."""

from components.serving.settings import gunicorn_settings

globals().update(gunicorn_settings())
