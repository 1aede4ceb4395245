# The cluster on one host. docs/reference/deployment.md explains it.
name: postil

x-postil: &postil
  build:
    context: .
    dockerfile: deploy/Dockerfile
  init: true
  restart: unless-stopped
  stop_grace_period: 30s
  env_file:
    - path: .env
      required: false
  environment:
    DATABASE_URL: postgres://postil:${POSTGRES_PASSWORD:-postil}@postgres/postil
    REDIS_URL: redis://redis
    # Only the proxy publishes a port, so a private address that calls a role directly is the proxy.
    POSTIL_TRUSTED_PROXIES: uniquelocal
    POSTIL_ADMIN_PASSWORD: ${POSTIL_ADMIN_PASSWORD:-}
  volumes:
    - ${POSTIL_ARCHIVES:-./archives}:/archives:ro
    # What a worker downloads or packs, the API serves.
    - data:/data
  ulimits:
    nofile: 65536
  depends_on:
    postgres:
      condition: service_healthy
    redis:
      condition: service_started

services:
  postgres:
    image: postgres:18
    restart: unless-stopped
    command: [postgres, -c, max_connections=200, -c, log_min_error_statement=panic]
    shm_size: 256mb
    environment:
      POSTGRES_USER: postil
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:-postil}
    volumes:
      - postgres:/var/lib/postgresql
    healthcheck:
      test: [CMD, pg_isready, --host=127.0.0.1, --username=postil]
      interval: 5s
      retries: 24

  redis:
    image: redis:7
    restart: unless-stopped
    command: [redis-server, --appendonly, 'yes', --maxmemory-policy, noeviction]
    volumes:
      - redis:/data

  api:
    <<: *postil
    command: [serve, --role, api, /archives]

  gateway-1:
    <<: *postil
    command: [serve, --role, gateway]

  gateway-2:
    <<: *postil
    command: [serve, --role, gateway]

  worker:
    <<: *postil
    command: [serve, --role, worker, /archives]

  proxy:
    image: nginx:stable
    restart: unless-stopped
    ports:
      - ${POSTIL_LISTEN:-8080}:8080
    volumes:
      - ./deploy/nginx.conf:/etc/nginx/nginx.conf:ro
    ulimits:
      nofile: 65536
    # nginx looks its upstreams up once, so it restarts when one of them is made anew.
    depends_on:
      api: &upstream
        condition: service_healthy
        restart: true
      gateway-1: *upstream
      gateway-2: *upstream

volumes:
  data:
  postgres:
  redis:
