"""The Separatrix web app. `gunicorn app:server` serves it."""

from components.application import create_app

app = create_app()
server = app.server
