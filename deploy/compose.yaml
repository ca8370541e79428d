# Three replicas over one mesh store, behind HAProxy on 127.0.0.1:50051:
#
#   openssl rand -hex 32 > deploy/tokens
#   docker compose -f deploy/compose.yaml up --build
services:
  replica:
    build: ..
    image: smoothmap:1.2.0
    environment:
      SMOOTHMAP_TOKEN_FILE: /run/secrets/tokens
      SMOOTHMAP_THREADS: "2"
    secrets: [tokens]
    volumes: ["data:/data"]
    read_only: true
    cap_drop: [ALL]
    restart: unless-stopped
    stop_grace_period: 70s
    deploy:
      replicas: 3
      resources:
        limits: {cpus: "2", memory: 4G}

  proxy:
    image: haproxy:2.6
    command: [haproxy, -f, /etc/smoothmap/haproxy.cfg, -f, /etc/smoothmap/replicas.cfg]
    environment:
      SMOOTHMAP_BIND: ":50051"
      SMOOTHMAP_REPLICAS: replica
    volumes: ["./haproxy:/etc/smoothmap:ro"]
    ports: ["127.0.0.1:50051:50051"]
    depends_on: [replica]
    restart: unless-stopped

secrets:
  tokens:
    file: ./tokens

volumes:
  data:
