# Two servers behind an HTTPS proxy. docs/installing.md says what to put in .env.
x-app: &app
  build: .
  user: "10001"
  restart: unless-stopped
  init: true
  environment:
    DATABASE_URL: postgresql://dispatchfallback@database/dispatchfallback
    PGPASSWORD: ${DATABASE_PASSWORD:?Put DATABASE_PASSWORD in .env}
    REDIS_URL: redis://redis:6379
    DISPATCHFALLBACK_SECRET_KEY: ${SECRET_KEY:?Put SECRET_KEY in .env}
    DISPATCHFALLBACK_ALLOWED_HOSTS: ${CONSOLE_HOST:?Put CONSOLE_HOST in .env},app1,app2
    DISPATCHFALLBACK_BEHIND_PROXY: "1"
    DISPATCHFALLBACK_BACKUP_DIR: /backups
    DISPATCHFALLBACK_SMTP_URL: ${SMTP_URL:-}
  volumes:
    - data:/data
    - backups:/backups
  depends_on:
    database:
      condition: service_healthy
    # The console works without Redis, so it does not wait for it.
    redis:
      condition: service_started
  healthcheck:
    test: ["CMD", "python", "-c", "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/healthz', timeout=4)"]
    interval: 10s
    timeout: 5s
    start_period: 30s

services:
  app1: *app
  app2: *app

  database:
    image: postgres:15
    restart: unless-stopped
    # A failed statement would otherwise be logged with the caller's details in it.
    command: ["postgres", "-c", "log_min_error_statement=panic", "-c", "log_error_verbosity=terse"]
    environment:
      POSTGRES_USER: dispatchfallback
      POSTGRES_PASSWORD: ${DATABASE_PASSWORD:?Put DATABASE_PASSWORD in .env}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      test: ["CMD", "pg_isready", "-h", "127.0.0.1", "-U", "dispatchfallback"]
      interval: 5s

  redis:
    image: redis:7
    restart: unless-stopped
    command: ["redis-server", "--save", ""]
    healthcheck:
      test: ["CMD", "redis-cli", "ping"]
      interval: 10s

  proxy:
    image: caddy:2
    restart: unless-stopped
    ports:
      - "443:443"
    environment:
      CONSOLE_HOST: ${CONSOLE_HOST:?Put CONSOLE_HOST in .env}
    volumes:
      - ./Caddyfile:/etc/caddy/Caddyfile:ro
      - proxy:/data
    depends_on:
      - app1
      - app2
    healthcheck:
      test: ["CMD", "nc", "-z", "127.0.0.1", "443"]
      interval: 10s

volumes:
  backups:
  data:
  database:
  proxy:
