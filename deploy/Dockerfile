# From the root of the repository: docker build -f deploy/Dockerfile .
FROM node:24-bookworm-slim AS build
WORKDIR /source
COPY . .
RUN npm pack --pack-destination /tmp

FROM node:24-bookworm-slim
RUN apt-get update \
    && apt-get install -y --no-install-recommends mariadb-server-core mariadb-client-core \
        tesseract-ocr tesseract-ocr-osd tesseract-ocr-eng tesseract-ocr-tha \
    && rm -rf /var/lib/apt/lists/*
WORKDIR /opt/bollard
COPY --from=build /tmp/bollard-*.tgz /tmp/
RUN npm install --omit=dev /tmp/bollard-*.tgz && npm cache clean --force \
    && install -d -o node -g node -m 700 /data /keys /backups
ENV PATH=/opt/bollard/node_modules/.bin:$PATH HOST=0.0.0.0 DATA_DIR=/data ENV_FILE=/keys/env
USER node
VOLUME /data /keys
EXPOSE 3443
ENTRYPOINT ["bollard"]
CMD ["serve"]
