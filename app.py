"""The Separatrix web app, for a WSGI server: `gunicorn app:server`. `python app.py` is the `separatrix` command."""

from components.command.main import main
from components.serving.settings import default_prefix, prepare_environment, report

if __name__ == "__main__":
    raise SystemExit(main())

prepare_environment()

from components.serving.site import ready_app  # noqa: E402

app = ready_app(default_prefix(), report)
server = app.server
