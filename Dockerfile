FROM python:3.11-slim

WORKDIR /opt/source
COPY requirements-cluster.txt ./
RUN python -m venv /opt/lockdownlab \
    && /opt/lockdownlab/bin/pip install --no-cache-dir --quiet --requirement requirements-cluster.txt

COPY . ./
RUN /opt/lockdownlab/bin/pip install --no-cache-dir --quiet --no-deps . \
    && groupadd --gid 10001 lockdownlab \
    && useradd --no-log-init --uid 10001 --gid 10001 --home-dir /var/lib/lockdownlab --shell /usr/sbin/nologin lockdownlab \
    && install -d -m 700 -o 10001 -g 10001 /var/lib/lockdownlab

ENV PATH=/opt/lockdownlab/bin:$PATH LOCKDOWNLAB_HOME=/var/lib/lockdownlab
USER 10001:10001
WORKDIR /var/lib/lockdownlab
VOLUME /var/lib/lockdownlab
EXPOSE 8050

# Kernels are compiled for the processor that runs them, so the first start does that, and keeps them in the volume.
HEALTHCHECK --interval=15s --timeout=5s --start-period=5m \
    CMD ["python", "-c", "import http.client as h; c = h.HTTPConnection('127.0.0.1', 8050); c.request('GET', '/healthz'); exit(c.getresponse().status != 200)"]
CMD ["lockdownlab", "serve", "--host", "0.0.0.0", "--port", "8050"]
