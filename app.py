"""The Separatrix web app, for a WSGI server: `gunicorn app:server`. `python app.py` is the `separatrix` command."""

from components.command.main import main
from components.serving.settings import default_prefix, prepare_environment

if __name__ == "__main__":
    raise SystemExit(main())

prepare_environment()

from components.serving.site import ready_app  # noqa: E402
from dynamics.entry.warm_up import warm_up  # noqa: E402

warm_up()
app = ready_app(default_prefix())
server = app.server
