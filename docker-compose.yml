# Mailhouse, PostgreSQL and Caddy. The settings go in .env; see docs/hosting.md.
name: mailhouse

services:
  app:
    build:
      context: .
      dockerfile: deploy/Dockerfile
    hostname: mailhouse
    env_file: .env
    environment:
      MAILHOUSE_DATABASE_URL: postgres://mailhouse:${POSTGRES_PASSWORD:?set it in .env}@postgres/mailhouse
      MAILHOUSE_TRUSTED_PROXIES: 172.30.25.0/24
    volumes:
      - data:/data
      - backups:/backups
    networks: [front, database]
    depends_on:
      postgres:
        condition: service_healthy
    init: true
    read_only: true
    tmpfs: /tmp
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    restart: unless-stopped

  postgres:
    image: postgres:15-bookworm
    environment:
      POSTGRES_USER: mailhouse
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes:
      - postgres:/var/lib/postgresql/data
    networks: [database]
    healthcheck:
      # By TCP, as the temporary server of the first start listens only on its socket.
      test: [CMD, pg_isready, --host=127.0.0.1, --username=mailhouse]
      interval: 5s
      retries: 12
    restart: unless-stopped

  caddy:
    image: caddy:2
    environment:
      MAILHOUSE_URL: ${MAILHOUSE_URL:?set it in .env}
      UPSTREAM: app:7025
    ports: ["80:80", "443:443", "443:443/udp"]
    volumes:
      - ./deploy/Caddyfile:/etc/caddy/Caddyfile:ro
      - caddy:/data
    networks: [front]
    restart: unless-stopped

networks:
  front:
    ipam:
      config:
        - subnet: 172.30.25.0/24
  database:
    internal: true

volumes:
  data:
  backups:
  postgres:
  caddy:
