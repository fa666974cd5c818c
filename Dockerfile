FROM python:3.11-slim

# Kernels for a generic CPU are valid on whichever machine runs the image.
ENV NUMBA_CPU_NAME=generic \
    SEPARATRIX_CACHE=/var/cache/separatrix \
    PIP_NO_CACHE_DIR=1 \
    PORT=8050

COPY requirements.txt /src/
RUN pip install --requirement /src/requirements.txt
COPY . /src
RUN pip install --no-deps /src \
    && useradd --system --uid 10001 separatrix \
    && install --directory --owner separatrix "$SEPARATRIX_CACHE"

USER 10001
RUN python -c "from dynamics.entry.warm_up import warm_up; warm_up()"
# The one folder that stays writable under a read-only root. gunicorn and matplotlib each need one.
ENV TMPDIR=/dev/shm MPLCONFIGDIR=/dev/shm/matplotlib

EXPOSE 8050
HEALTHCHECK --interval=30s --timeout=5s --start-period=20s \
    CMD ["python", "-c", "import os, urllib.request as r; r.urlopen(f'http://127.0.0.1:{os.environ[\"PORT\"]}/healthz', timeout=4)"]
CMD ["separatrix", "--host", "0.0.0.0", "--no-browser"]
