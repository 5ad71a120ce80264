# For one computer: every published port is on loopback. See docs/install.md.
name: ingeststudio

x-environment: &environment
  # The key is Azurite's published one, the same everywhere.
  INGESTSTUDIO_STORAGE_AZURITE: AccountName=devstoreaccount1;AccountKey=Eby8vdM02xNOcqFlqUwJPLlmEtlCDXJ1OUzFT50uSRZ6IFsuFq2UVErCz4I6tq/K1SZFPTOtr/KBHBeksoGMGw==;BlobEndpoint=http://azurite:10000/devstoreaccount1
  INGESTSTUDIO_SIGN_IN: token
  # Without one, a token is made and printed in the log.
  INGESTSTUDIO_TOKEN: ${INGESTSTUDIO_TOKEN:-}

x-node: &node
  build: .
  init: true
  restart: unless-stopped
  stop_grace_period: 20s

x-cluster-node: &cluster-node
  <<: *node
  profiles: [cluster]
  # A shell, because only the container knows the name at which the others reach it.
  entrypoint: [sh, -c]
  environment:
    <<: *environment
    INGESTSTUDIO_POSTGRES: Host=postgres;Database=studio;Username=studio;Password=${POSTGRES_PASSWORD:-studio}
  volumes: ["cluster-home:/data"]

services:
  studio:
    <<: *node
    command: [serve, --no-browser]
    environment: *environment
    ports: ["127.0.0.1:5170:5170"]
    volumes: ["home:/data"]
    depends_on: [azurite]

  azurite:
    image: mcr.microsoft.com/azure-storage/azurite:3.35.0
    command: azurite-blob --blobHost 0.0.0.0 --blobPort 10000 --location /data --skipApiVersionCheck --disableTelemetry --silent
    restart: unless-stopped
    ports: ["127.0.0.1:10000:10000"]
    volumes: ["azurite:/data"]

  # A profile can add services but not change one, so the cluster has a web node of its own.
  cluster-studio:
    <<: *cluster-node
    command: ["exec ingeststudio serve --no-browser --cluster-address $$(hostname)"]
    ports: ["127.0.0.1:5171:5170"]
    depends_on:
      worker: { condition: service_healthy }

  worker:
    <<: *cluster-node
    command: ["exec ingeststudio worker --urls http://127.0.0.1:5170 --cluster-address $$(hostname)"]
    deploy: { replicas: 2 }
    depends_on:
      azurite: { condition: service_started }
      postgres: { condition: service_healthy }

  postgres:
    image: postgres:17
    profiles: [cluster]
    restart: unless-stopped
    environment:
      POSTGRES_USER: studio
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:-studio}
    healthcheck:
      # Over TCP, which the server that first sets the database up does not answer.
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, studio]
      interval: 2s
      retries: 30
    volumes: ["postgres:/var/lib/postgresql/data"]

  kafka:
    image: apache/kafka:4.1.1
    profiles: [kafka]
    restart: unless-stopped
    ports: ["127.0.0.1:9092:9092"]
    environment:
      KAFKA_NODE_ID: "1"
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@localhost:9093
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_INTER_BROKER_LISTENER_NAME: INSIDE
      KAFKA_LISTENERS: INSIDE://:19092,OUTSIDE://:9092,CONTROLLER://localhost:9093
      KAFKA_ADVERTISED_LISTENERS: INSIDE://kafka:19092,OUTSIDE://127.0.0.1:9092
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: INSIDE:PLAINTEXT,OUTSIDE:PLAINTEXT,CONTROLLER:PLAINTEXT
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: "1"
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: "1"
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: "1"
      KAFKA_LOG_DIRS: /var/lib/kafka/data
    volumes: ["kafka:/var/lib/kafka/data"]

volumes:
  home:
  azurite:
  cluster-home:
  postgres:
  kafka:
