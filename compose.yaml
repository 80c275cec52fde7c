# A web server and job workers that share only Redis. More workers: docker compose up --build --scale worker=3
name: lockdownlab

x-lockdownlab: &lockdownlab
  build: .
  environment:
    LOCKDOWNLAB_BROKER_URL: redis://redis:6379/0
    # For each network address. Behind a reverse proxy, set LOCKDOWNLAB_PROXIES too, or all visitors count as one.
    LOCKDOWNLAB_RUNS_PER_MINUTE: "1200"
    LOCKDOWNLAB_UPLOADS_PER_MINUTE: "60"
    LOCKDOWNLAB_VISITOR_MB: "100"
  depends_on:
    redis:
      condition: service_healthy
  restart: unless-stopped
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

services:
  web:
    <<: *lockdownlab
    command: [lockdownlab, serve, --host, 0.0.0.0, --workers, "0"]
    ports: ["127.0.0.1:8050:8050"]
    volumes: ["web-kernels:/var/lib/lockdownlab"]

  worker:
    <<: *lockdownlab
    command: [lockdownlab, worker]
    volumes: ["worker-kernels:/var/lib/lockdownlab"]
    healthcheck:
      disable: true # The image's check asks the web server, which a worker does not have.

  redis:
    image: redis:7-alpine
    # Jobs and users' datasets live here, so every write is logged and Redis evicts nothing.
    command: [redis-server, --appendonly, "yes", --maxmemory-policy, noeviction]
    volumes: ["redis:/data"]
    restart: unless-stopped
    healthcheck:
      test: [CMD, redis-cli, -e, ping] # Without -e, "still loading" would pass.
      interval: 5s

volumes:
  redis:
  web-kernels:
  worker-kernels:
