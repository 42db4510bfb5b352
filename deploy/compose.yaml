# First make the secrets, and name their file in BOLLARD_SECRETS: see docs/operations/secrets.md.
# docker compose -f deploy/compose.yaml up prints the link that creates the first administrator.
# Commands: docker compose -f deploy/compose.yaml exec bollard bollard doctor
services:
  bollard:
    build:
      context: ..
      dockerfile: deploy/Dockerfile
    # Bollard's database is a child of its own, which something must reap.
    init: true
    restart: unless-stopped
    stop_grace_period: 2m
    ports:
      - "127.0.0.1:3443:3443"
    environment:
      PUBLIC_URL: https://localhost:3443
      TIME_ZONE: Asia/Bangkok
      SECRETS_FILE: /run/secrets/bollard
    secrets:
      - bollard
    volumes:
      - data:/data
      - backups:/backups
    read_only: true
    tmpfs:
      - /tmp
    cap_drop:
      - ALL
    security_opt:
      - no-new-privileges:true

secrets:
  bollard:
    # Compose does not encrypt it, so it belongs on another disk than the volumes.
    file: ${BOLLARD_SECRETS:?name the file that bollard-secrets init made}

volumes:
  data:
  backups:
